// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/stream_block.h"

#include "blocks/codec/bit_packing.h"
#include "blocks/runtime/radio_tags.h"
#include "common/bits.h"

#include <algorithm>
#include <cstring>

namespace gr::reedmuller {
namespace {

//! Of the `count` equal parts of `bytes` from `start` on, leaves those that are `kept`.
void keep_parts(std::vector<uint8_t>& bytes, size_t start, size_t count, const uint8_t* kept)
{
    const size_t size = (bytes.size() - start) / count;
    size_t end = start;
    for (size_t part = 0; part < count; part++) {
        if (kept[part] != 0) {
            std::memmove(&bytes[end], &bytes[start + part * size], size);
            end += size;
        }
    }
    bytes.resize(end);
}

} // namespace

StreamBlock::StreamBlock(StreamLayout input,
                         StreamLayout output,
                         size_t batch,
                         BlockTally& tally,
                         const CodewordTag& tag)
    : d_input(input),
      d_output(output),
      d_buffered_codewords(batch),
      d_stream_tally(tally),
      d_buffers(output.items_for(batch))
{
    set_relative_rate(rate());
    set_tag_propagation_policy(TPP_CUSTOM);
    if (!tag.key.empty()) {
        d_gate.emplace(tag, input.per_codeword, input_signature()->sizeof_stream_item(0));
    }
}

double StreamBlock::rate() const
{
    return static_cast<double>(d_output.per_codeword * d_input.per_item) /
           static_cast<double>(d_input.per_codeword * d_output.per_item);
}

bool StreamBlock::check_topology(int /*inputs*/, int outputs)
{
    ask_for_input_buffer(*this, d_input.items_for(d_buffered_codewords));
    d_buffers.prepare(*this, outputs);
    return true;
}

bool StreamBlock::start()
{
    set_relative_rate(rate());
    // Every start is a new stream: even unlock() empties GNU Radio's buffers.
    d_ended = false;
    d_used_bits = 0;
    if (d_gate) {
        d_gate->restart(nitems_read(0));
    }
    d_unpacked_output.clear();
    d_queues.assign(connected_outputs(*this), {});
    for (size_t port = 0; port < d_queues.size(); port++) {
        d_queues[port].item_size = output_signature()->sizeof_stream_item(static_cast<int>(port));
    }
    return true;
}

size_t StreamBlock::needed_input() const
{
    if (d_gate) {
        return d_gate->has_codeword() ? 0 : d_input.per_codeword - d_gate->unfinished_items();
    }
    return ceil_div(d_used_bits + d_input.per_codeword, d_input.per_item);
}

bool StreamBlock::results_wait() const
{
    return std::any_of(d_queues.begin(), d_queues.end(),
                       [](const Queue& queue) { return queue.sent < queue.size(); });
}

void StreamBlock::forecast(int /*output_items*/, gr_vector_int& required)
{
    // Asking an ended input for more would end the block before it could finish().
    const bool needs_none = results_wait() || input_ends_within(*this, needed_input());
    required[0] = needs_none ? 0 : static_cast<int>(needed_input());
}

int StreamBlock::general_work(int room,
                              gr_vector_int& available,
                              gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    if (!results_wait()) {
        if (d_ended) {
            return WORK_DONE;
        }
        if (static_cast<size_t>(available[0]) >= needed_input()) {
            consume(0, static_cast<int>(d_gate ? take_tagged(*d_gate, inputs[0], available[0])
                                               : take(inputs[0], available[0])));
        } else if (input_ends_within(*this, needed_input())) {
            const int left = items_waiting(*this);
            finish(left);
            consume(0, left);
        }
    }
    send(room, outputs);
    return WORK_CALLED_PRODUCE;
}

template <typename CodewordOf>
void StreamBlock::queue_results(const void* values, size_t codewords, const CodewordOf& codeword_of)
{
    for (Queue& queue : d_queues) {
        queue.sent = 0;
    }
    const size_t carried = d_unpacked_output.size();
    std::vector<uint8_t>& results = d_output.per_item > 1 ? d_unpacked_output : d_queues[0].bytes;
    results.resize(carried + codewords * d_output.per_codeword * d_queues[0].item_size);
    convert(values, codewords, results.data() + carried);
    for (const tag_t& tag : d_tags) {
        const bool last = stays_last(tag, d_tags);
        if (const std::optional<size_t> codeword = codeword_of(tag, last)) {
            move_tag(tag, last, *codeword, carried);
        }
    }
    if (kept()) {
        keep_parts(results, carried, codewords, kept());
        for (size_t port = 1; port < d_queues.size(); port++) {
            keep_parts(d_queues[port].bytes, 0, codewords, kept());
        }
    }
    if (d_output.per_item > 1) {
        queue_whole_bytes();
    }
}

size_t StreamBlock::take(const void* input, size_t count)
{
    const size_t codewords =
        std::min(batch(), (count * d_input.per_item - d_used_bits) / d_input.per_codeword);
    const size_t end = d_used_bits + codewords * d_input.per_codeword;
    const size_t touched_items = ceil_div(end, d_input.per_item);
    if (d_input.per_item > 1) {
        d_values.resize(touched_items * d_input.per_item);
        unpack_bytes(static_cast<const uint8_t*>(input), touched_items, d_values.data());
        input = d_values.data() + d_used_bits;
    }
    get_tags_in_window(d_tags, 0, 0, touched_items);
    queue_results(input, codewords, [&](const tag_t& tag, bool last) {
        // A packed byte's tag goes with its first or its last bit, which may be in another batch.
        const size_t bit =
            (tag.offset - nitems_read(0)) * d_input.per_item + (last ? d_input.per_item - 1 : 0);
        return bit >= d_used_bits && bit < end
                   ? std::optional((bit - d_used_bits) / d_input.per_codeword)
                   : std::nullopt;
    });
    d_used_bits = end % d_input.per_item;
    return end / d_input.per_item;
}

size_t StreamBlock::take_tagged(CodewordGate& gate, const void* input, size_t count)
{
    // New items wait while there are codewords, so the gate holds little more than one tag's.
    const size_t taken = gate.has_codeword() ? 0 : count;
    get_tags_in_window(d_tags, 0, 0, taken);
    gate.add(input, taken, d_tags);
    if (const size_t codewords = gate.take(batch(), d_values, d_tags)) {
        queue_results(d_values.data(), codewords, [&](const tag_t& tag, bool /*last*/) {
            return std::optional(tag.offset / d_input.per_codeword);
        });
    }
    d_stream_tally.add(&BlockCounters::dropped_items, gate.skipped_items());
    return taken;
}

void StreamBlock::move_tag(const tag_t& tag, bool last, size_t codeword, size_t carried)
{
    if (const uint8_t* flags = kept()) {
        if (flags[codeword] == 0) {
            return;
        }
        codeword -= std::count(flags, flags + codeword, 0);
    }
    const size_t output_bit =
        carried + codeword * d_output.per_codeword + (last ? d_output.per_codeword - 1 : 0);
    for (size_t port = 0; port < d_queues.size(); port++) {
        const size_t item = port == 0 ? output_bit / d_output.per_item : codeword;
        add_item_tag(port, nitems_written(port) + item, tag.key, tag.value, tag.srcid);
    }
}

void StreamBlock::queue_whole_bytes()
{
    const size_t bytes = d_unpacked_output.size() / 8;
    d_queues[0].sent = 0;
    d_queues[0].bytes.resize(bytes);
    pack_bytes(d_unpacked_output.data(), bytes, d_queues[0].bytes.data());
    d_unpacked_output.erase(d_unpacked_output.begin(), d_unpacked_output.begin() + bytes * 8);
}

void StreamBlock::finish(size_t left)
{
    d_ended = true;
    const size_t begun = d_gate ? d_gate->unfinished_items() : 0;
    left += begun;
    d_stream_tally.add(&BlockCounters::dropped_items, left);
    if (left > 0 && (!d_gate || begun > 0)) {
        d_logger->warn(
            "the stream ended inside a codeword: dropped the last {} values, of {} needed",
            left * d_input.per_item - d_used_bits, d_input.per_codeword);
    }
    if (!d_unpacked_output.empty()) {
        d_logger->info("the stream ended inside a packed byte: filled it with {} zero bits",
                       8 - d_unpacked_output.size());
        d_unpacked_output.resize(8);
        queue_whole_bytes();
    }
}

void StreamBlock::send(size_t room, const gr_vector_void_star& outputs)
{
    // One full output stops them all. If one ran ahead, a block that joins two of them would
    // wait for ever for the other, so each sends only as far as the slowest has room.
    const auto reach = [room](const Queue& queue) {
        return std::min(queue.sent + room, queue.size());
    };
    size_t bits_end = reach(d_queues[0]);
    size_t status_end = d_queues.size() > 1 ? reach(d_queues[1]) : 0;
    if (d_queues.size() > 1 && status_end < d_queues[1].size()) {
        bits_end = std::min(bits_end, d_output.items_for(status_end));
    }
    if (bits_end < d_queues[0].size()) {
        status_end =
            std::min(status_end, ceil_div(bits_end * d_output.per_item, d_output.per_codeword));
    }
    for (size_t port = 0; port < d_queues.size(); port++) {
        Queue& queue = d_queues[port];
        const size_t count = std::max(port == 0 ? bits_end : status_end, queue.sent) - queue.sent;
        std::copy_n(queue.bytes.data() + queue.sent * queue.item_size, count * queue.item_size,
                    static_cast<uint8_t*>(outputs[port]));
        queue.sent += count;
        produce(static_cast<int>(port), static_cast<int>(count));
    }
}

} // namespace gr::reedmuller
