// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/packet_output.h"

#include "code/refuse.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/tagged_stream_block.h>

#include <algorithm>

namespace gr::reedmuller {
namespace {

//! Reaches the protected key. With an empty one, such a block treats its input as a plain stream.
struct StockTaggedBlock : gr::tagged_stream_block {
    static bool needs_whole_packets(const gr::block* block)
    {
        const auto* tagged = dynamic_cast<const gr::tagged_stream_block*>(block);
        return tagged != nullptr && !(tagged->*&StockTaggedBlock::d_length_tag_key_str).empty();
    }
};

} // namespace

PacketOutput::PacketOutput(gr::block& block, size_t longest)
    : d_block(block),
      d_item_size(block.output_signature()->sizeof_stream_item(0)),
      d_buffers(std::min(longest, largest_buffered_packet / d_item_size))
{
}

void PacketOutput::prepare_run()
{
    d_buffers.prepare(d_block, 1);
    forget_read_packets();
    for (; !d_unread.empty(); d_unread.pop_back()) {
        d_waiting.push_front(std::move(d_unread.back().packet));
    }
    d_written = 0;
}

void PacketOutput::clear()
{
    d_unread.clear();
    d_waiting.clear();
    d_written = 0;
}

void PacketOutput::check_fits(size_t items) const
{
    const buffer_sptr buffer = d_block.detail()->output(0);
    if (items < buffer->bufsize()) {
        return;
    }
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        const block_sptr reader = buffer->reader(i)->link();
        if (StockTaggedBlock::needs_whole_packets(reader.get())) {
            refuse(reader->name(), " needs all its ", items,
                   " output items in one buffer, which holds ", buffer->bufsize() - 1,
                   "; set Min Output Buffer to ", 2 * items, ", with no Max Output Buffer");
        }
    }
}

size_t PacketOutput::send(void* output, size_t start, size_t room)
{
    forget_read_packets();
    size_t position = start;
    while (position < room && !d_waiting.empty()) {
        OutgoingPacket& packet = d_waiting.front();
        const size_t length = packet.bytes.size() / d_item_size;
        const uint64_t packet_start = d_block.nitems_written(0) + position - d_written;
        if (d_written == 0) {
            for (tag_t tag : packet.tags) {
                tag.offset += packet_start;
                d_block.detail()->add_item_tag(0, tag);
            }
        }
        const size_t count = std::min(room - position, length - d_written);
        std::copy_n(packet.bytes.data() + d_written * d_item_size, count * d_item_size,
                    static_cast<uint8_t*>(output) + position * d_item_size);
        position += count;
        d_written += count;
        if (d_written == length) {
            const uint64_t end = packet_start + length - packet.spare_items;
            d_unread.push_back({ std::move(packet), end });
            d_waiting.pop_front();
            d_written = 0;
        }
    }
    return position;
}

void PacketOutput::forget_read_packets()
{
    if (!d_block.detail()) {
        return;
    }
    const buffer_sptr buffer = d_block.detail()->output(0);
    const gr::thread::scoped_lock lock(*buffer->mutex());
    uint64_t read_by_all = buffer->nitems_written();
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        read_by_all = std::min(read_by_all, buffer->reader(i)->nitems_read());
    }
    while (!d_unread.empty() && d_unread.front().end <= read_by_all) {
        d_unread.pop_front();
    }
}

} // namespace gr::reedmuller
