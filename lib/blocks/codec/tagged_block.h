// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/codec/packet_codec.h"
#include "blocks/runtime/packet_output.h"

namespace gr::reedmuller {

/*!
 * Runs a PacketCodec on each packet of a tagged stream. It gathers packets itself, because
 * gr::tagged_stream_block ends the flowgraph on a missing tag or a packet longer than a buffer.
 */
class TaggedBlock : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int output_items, gr_vector_int& required) override;
    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

protected:
    TaggedBlock(const std::shared_ptr<PacketCodec>& codec,
                const std::string& length_tag_key,
                BlockTally& tally);

private:
    enum class State { between_packets, in_packet, skipping };

    struct WholePacket {
        size_t length;
        //! With offsets from the packet's start.
        std::vector<tag_t> tags;
    };

    //! Queues the packets that some of the input completes, and returns how many items it took.
    size_t take(const void* input, size_t count);
    void open_packet(const pmt::pmt_t& length);
    void gather(const uint8_t* input, size_t count);
    void close_packet();
    //! Converts the whole packets as one batch, and queues the results.
    void convert_packets();
    void convert_packet(size_t index);
    void queue_packet(const WholePacket& input);
    void drop_packet(const std::string& reason);
    void count_as_dropped(size_t items);
    //! Drops a packet that is being gathered, as `event` has cut it short.
    void drop_unfinished_packet(const char* event);
    void await_packet();
    size_t gathered() const { return d_gathered.size() / d_item_size - d_whole_items; }

    const std::shared_ptr<PacketCodec> d_codec;
    const pmt::pmt_t d_length_key;
    const size_t d_item_size;
    BlockTally& d_tagged_tally;
    PacketOutput d_output;

    State d_state = State::between_packets;
    size_t d_length = 0;
    //! The items of the whole packets that wait for their batch, and then those of the open one.
    std::vector<uint8_t> d_gathered;
    std::vector<WholePacket> d_whole;
    size_t d_whole_items = 0;
    pmt::pmt_t d_alias;
    std::vector<tag_t> d_packet_tags;
    std::vector<tag_t> d_tags;
    ConvertedPacket d_packet;
};

} // namespace gr::reedmuller
