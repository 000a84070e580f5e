// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/tagged_block.h"

#include "blocks/runtime/radio_tags.h"
#include "common/refuse.h"

#include <algorithm>

namespace gr::reedmuller {
namespace {

double packet_rate(const PacketCodec& codec)
{
    const auto [input, output] = codec.longest_packet();
    return static_cast<double>(output) / static_cast<double>(input);
}

//! A length tag's value, or nothing if that is no length.
std::optional<uint64_t> length_in(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0)) {
        return pmt::to_uint64(value);
    }
    return std::nullopt;
}

} // namespace

TaggedBlock::TaggedBlock(const std::shared_ptr<PacketCodec>& codec,
                         const std::string& length_tag_key,
                         BlockTally& tally)
    : d_codec(codec),
      d_length_key(pmt::intern(length_tag_key)),
      d_item_size(input_signature()->sizeof_stream_item(0)),
      d_tagged_tally(tally),
      d_output(*this, codec->longest_packet().second)
{
    if (length_tag_key.empty()) {
        refuse("length_tag_key must name the tag that holds a packet's length, such as packet_len");
    }
    set_relative_rate(packet_rate(*d_codec));
    set_tag_propagation_policy(TPP_CUSTOM);
}

bool TaggedBlock::check_topology(int /*inputs*/, int /*outputs*/)
{
    // A stock tagged block before this one writes a whole packet at once.
    ask_for_input_buffer(
        *this, std::min(d_codec->longest_packet().first, largest_buffered_packet / d_item_size));
    if (ended_by_itself(*this)) {
        d_output.clear();
    }
    d_output.prepare_run();
    return true;
}

bool TaggedBlock::start()
{
    set_relative_rate(packet_rate(*d_codec));
    drop_unfinished_packet("the flowgraph restarted");
    await_packet();
    return true;
}

void TaggedBlock::forecast(int /*output_items*/, gr_vector_int& required)
{
    // Asking an ended input for more would end the block before it could report a cut packet.
    required[0] = d_output.idle() && !input_ends_within(*this, 1) ? 1 : 0;
}

int TaggedBlock::general_work(int room,
                              gr_vector_int& available,
                              gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    if (d_output.idle()) {
        if (input_ends_within(*this, 1)) {
            drop_unfinished_packet("the stream ended");
            return WORK_DONE;
        }
        consume(0, static_cast<int>(take(inputs[0], available[0])));
    }
    return static_cast<int>(d_output.send(outputs[0], 0, room));
}

size_t TaggedBlock::take(const void* input, size_t count)
{
    // More packets than this would push their tags out of the cache before they are sent.
    constexpr size_t most_packets = 512;
    const size_t batch = d_codec->batch();
    count = std::min({ count, batch, most_packets * std::clamp<size_t>(d_length, 1, batch) });
    d_alias = alias_pmt();
    const uint64_t start = nitems_read(0);
    get_tags_in_range(d_tags, 0, start, start + count);
    // On one item: empty packets end, the next packet opens, and other tags join that one.
    const auto order = [this](const tag_t& tag) {
        const bool is_length = pmt::eqv(tag.key, d_length_key);
        return std::pair(tag.offset, !is_length ? 2 : length_in(tag.value) == 0U ? 0 : 1);
    };
    std::stable_sort(d_tags.begin(), d_tags.end(),
                     [&](const tag_t& a, const tag_t& b) { return order(a) < order(b); });

    const auto* bytes = static_cast<const uint8_t*>(input);
    size_t done = 0;
    for (tag_t& tag : d_tags) {
        const size_t item = tag.offset - start;
        gather(bytes + done * d_item_size, item - done);
        done = item;
        if (pmt::eqv(tag.key, d_length_key)) {
            open_packet(tag.value);
        } else if (d_state == State::in_packet) {
            tag.offset = gathered();
            d_packet_tags.push_back(tag);
        }
    }
    gather(bytes + done * d_item_size, count - done);
    convert_packets();
    return count;
}

void TaggedBlock::open_packet(const pmt::pmt_t& length)
{
    // Joined streams can repeat a packet's length tag on its first item.
    if (d_state == State::in_packet && gathered() == 0 && length_in(length) == d_length) {
        return;
    }
    drop_unfinished_packet("the next one began");
    try {
        const std::optional<uint64_t> items = length_in(length);
        if (!items) {
            refuse("its length tag holds ", pmt::write_string(length),
                   ", which is no count of items");
        }
        d_length = *items;
        d_codec->check_length(d_length);
    } catch (const std::invalid_argument& error) {
        drop_packet(error.what());
        return;
    }
    d_state = State::in_packet;
    if (d_length == 0) {
        close_packet();
    }
}

void TaggedBlock::gather(const uint8_t* input, size_t count)
{
    if (d_state == State::in_packet) {
        const size_t used = std::min(count, d_length - gathered());
        d_gathered.insert(d_gathered.end(), input, input + used * d_item_size);
        count -= used;
        if (gathered() == d_length) {
            close_packet();
        }
    }
    if (count > 0) {
        if (d_state == State::between_packets) {
            d_logger->warn("dropping items up to the next '{}' tag: they are in no packet",
                           pmt::symbol_to_string(d_length_key));
            d_state = State::skipping;
        }
        d_tagged_tally.add(&BlockCounters::dropped_items, count);
    }
}

void TaggedBlock::close_packet()
{
    d_whole.push_back({ d_length, std::move(d_packet_tags) });
    d_whole_items += d_length;
    await_packet();
}

void TaggedBlock::convert_packets()
{
    if (d_whole.empty()) {
        return;
    }
    std::vector<ItemSpan> packets;
    packets.reserve(d_whole.size());
    const uint8_t* items = d_gathered.data();
    for (const WholePacket& packet : d_whole) {
        packets.push_back({ items, packet.length, d_item_size });
        items += packet.length * d_item_size;
    }
    d_codec->take(packets);
    for (size_t i = 0; i < d_whole.size(); i++) {
        convert_packet(i);
    }
    d_gathered.erase(d_gathered.begin(), d_gathered.begin() + d_whole_items * d_item_size);
    d_whole.clear();
    d_whole_items = 0;
}

void TaggedBlock::convert_packet(size_t index)
{
    const WholePacket& input = d_whole[index];
    try {
        d_codec->convert(index, d_packet);
        d_output.check_fits(d_packet.withheld ? 0 : d_packet.items.size());
    } catch (const std::exception& error) {
        d_logger->warn("dropped a packet: {}", error.what());
        count_as_dropped(input.length);
        return;
    }
    if (d_packet.withheld) {
        count_as_dropped(input.length);
        return;
    }
    // A stream has no item to put an empty packet's tags on.
    if (!d_packet.items.empty()) {
        queue_packet(input);
    }
    d_tagged_tally.add(&BlockCounters::packets);
}

void TaggedBlock::queue_packet(const WholePacket& input)
{
    const size_t length = d_packet.items.size();
    OutgoingPacket packet{ std::move(d_packet.items), {}, 0 };
    packet.tags.reserve(1 + input.tags.size() + d_packet.metadata.size());
    packet.tags.push_back(
        make_tag(0, d_length_key, pmt::from_long(static_cast<long>(length)), d_alias));
    for (const tag_t& tag : input.tags) {
        const bool retunes_after =
            is_retune_key(tag.key) && tag.offset > 0 && tag.offset == input.length - 1;
        const size_t position = retunes_after || stays_last(tag, input.tags)
                                    ? d_codec->last_output_position(tag.offset)
                                    : d_codec->output_position(tag.offset);
        packet.tags.push_back(
            make_tag(std::min(position, length - 1), tag.key, tag.value, tag.srcid));
    }
    for (const auto& [key, value] : d_packet.metadata) {
        packet.tags.push_back(make_tag(0, key, value, d_alias));
    }
    d_output.push(std::move(packet));
}

void TaggedBlock::drop_packet(const std::string& reason)
{
    d_logger->warn("dropped a packet: {}", reason);
    count_as_dropped(gathered());
    await_packet();
    d_state = State::skipping;
}

void TaggedBlock::count_as_dropped(size_t items)
{
    d_tagged_tally.add(&BlockCounters::dropped_packets);
    d_tagged_tally.add(&BlockCounters::dropped_items, items);
}

void TaggedBlock::drop_unfinished_packet(const char* event)
{
    if (d_state == State::in_packet) {
        drop_packet(fmt::format("{} after {} of its {} items", event, gathered(), d_length));
    }
}

void TaggedBlock::await_packet()
{
    d_state = State::between_packets;
    d_gathered.resize(d_whole_items * d_item_size);
    d_packet_tags.clear();
}

} // namespace gr::reedmuller
