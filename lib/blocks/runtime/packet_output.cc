// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/packet_output.h"

#include "blocks/runtime/radio_tags.h"
#include "common/refuse.h"

#include <algorithm>

namespace gr::reedmuller {

std::vector<tag_t> packet_tags(const pmt::pmt_t& metadata,
                               size_t length,
                               const pmt::pmt_t& length_key,
                               const pmt::pmt_t& source)
{
    std::vector<tag_t> tags;
    if (!pmt::is_null(length_key)) {
        tags.push_back(make_tag(0, length_key, pmt::from_long(static_cast<long>(length)), source));
    }
    for (pmt::pmt_t rest = metadata; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t key = pmt::is_pair(pmt::car(rest)) ? pmt::caar(rest) : pmt::PMT_NIL;
        // A length in the metadata is that of the bytes, and would contradict the packet's.
        if (pmt::is_symbol(key) && key != length_key) {
            tags.push_back(
                make_tag(is_end_key(key) ? length - 1 : 0, key, pmt::cdar(rest), source));
        }
    }
    return tags;
}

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
    const auto reader = whole_packet_reader(d_block);
    if (reader && items > reader->most_items) {
        refuse(reader->name, " needs all its ", items, " output items in one buffer, which holds ",
               reader->most_items, "; set Min Output Buffer to ", 2 * items,
               ", with no Max Output Buffer");
    }
}

size_t PacketOutput::send(void* output, size_t start, size_t room)
{
    forget_read_packets();
    size_t position = start;
    while (position < room && !d_waiting.empty()) {
        OutgoingPacket& packet = d_waiting.front();
        const size_t stored = packet.bytes.size() / d_item_size;
        const size_t length = stored + packet.trailing_zeros;
        const uint64_t packet_start = d_block.nitems_written(0) + position - d_written;
        if (d_written == 0) {
            for (tag_t tag : packet.tags) {
                tag.offset += packet_start;
                add_output_tag(d_block, tag);
            }
        }
        const size_t count = std::min(room - position, length - d_written);
        const size_t from = std::min(d_written, stored), copied = std::min(count, stored - from);
        auto* zeros = std::copy_n(packet.bytes.data() + from * d_item_size, copied * d_item_size,
                                  static_cast<uint8_t*>(output) + position * d_item_size);
        std::fill_n(zeros, (count - copied) * d_item_size, 0);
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
    const uint64_t read_by_all = items_read_by_all(d_block);
    while (!d_unread.empty() && d_unread.front().end <= read_by_all) {
        if (const auto& when_read = d_unread.front().packet.when_read) {
            when_read(d_unread.front().end);
        }
        d_unread.pop_front();
    }
}

} // namespace gr::reedmuller
