// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/runtime/scheduler.h"

#include <deque>
#include <functional>
#include <vector>

namespace gr::reedmuller {

//! Buffers beside our blocks are sized for packets of up to this many bytes of items.
constexpr size_t largest_buffered_packet = size_t{ 16 } << 20;

//! A packet on its way into a tagged stream.
struct OutgoingPacket {
    std::vector<uint8_t> bytes;
    //! With offsets from the packet's first item. The length tag is among them.
    std::vector<tag_t> tags;
    //! Items at the end, such as silence, without which the packet is still whole.
    size_t spare_items = 0;
    //! Items of zeros that follow the bytes, and take no memory.
    size_t trailing_zeros = 0;
    //! Called once every reader has passed the packet, with the stream offset at which they did.
    std::function<void(uint64_t)> when_read = nullptr;
};

//! The tags of a packet of `length` items: its length, unless the key is PMT_NIL, and a PDU's
//! metadata. The end of a burst goes on the last item, and the rest on the first.
std::vector<tag_t> packet_tags(const pmt::pmt_t& metadata,
                               size_t length,
                               const pmt::pmt_t& length_key,
                               const pmt::pmt_t& source);

/*!
 * Writes packets to a block's output 0, in pieces of any size.
 *
 * Stopping or locking a flowgraph empties its buffers. So each packet is kept until every reader
 * has passed it, and is sent again from its start if they had not. The stream then never resumes
 * inside a packet, and a stock tagged block that has already read a length tag gets that packet.
 */
class PacketOutput
{
public:
    //! The buffer is sized for a packet of `longest` items, within largest_buffered_packet.
    PacketOutput(gr::block& block, size_t longest);

    //! Call it from check_topology(), which comes while the last run's buffers are still there.
    void prepare_run();
    //! Forgets every packet.
    void clear();

    //! Throws if a stock tagged block reads the output, and so many items would end its thread.
    void check_fits(size_t items) const;
    void push(OutgoingPacket packet) { d_waiting.push_back(std::move(packet)); }
    bool idle() const { return d_waiting.empty(); }

    //! Writes to items `start` up to `room` of this call's output. Returns where it stopped.
    size_t send(void* output, size_t start, size_t room);

private:
    struct SentPacket {
        OutgoingPacket packet;
        //! The stream offset that a reader reaches once it has all that matters of the packet.
        uint64_t end;
    };

    void forget_read_packets();

    gr::block& d_block;
    const size_t d_item_size;
    OutputBuffers d_buffers;
    std::deque<SentPacket> d_unread;
    std::deque<OutgoingPacket> d_waiting;
    //! Items of the first waiting packet that have been written.
    size_t d_written = 0;
};

} // namespace gr::reedmuller
