// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/scheduler.h"

#include <boost/thread/thread.hpp>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/tagged_stream_block.h>

#include <algorithm>
#include <utility>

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

bool input_ends_within(const gr::block& block, size_t count)
{
    const buffer_reader_sptr reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && static_cast<size_t>(reader->items_available()) < count;
}

int items_waiting(const gr::block& block)
{
    const buffer_reader_sptr reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->items_available();
}

int connected_outputs(const gr::block& block) { return block.detail()->noutputs(); }

bool ended_by_itself(const gr::block& block) { return block.detail() && block.detail()->done(); }

bool stop_is_requested() { return boost::this_thread::interruption_requested(); }

void call_again_at_once(const gr::block& block) { block.detail()->d_tpb.notify_msg(); }

void add_output_tag(const gr::block& block, const tag_t& tag)
{
    block.detail()->add_item_tag(0, tag);
}

uint64_t items_read_by_all(const gr::block& block)
{
    if (!block.detail()) {
        return 0;
    }
    const buffer_sptr buffer = block.detail()->output(0);
    const gr::thread::scoped_lock lock(*buffer->mutex());
    uint64_t read = buffer->nitems_written();
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        read = std::min(read, buffer->reader(i)->nitems_read());
    }
    return read;
}

double items_under_way(const gr::block& block)
{
    double most = 0;
    for (int port = 0; port < block.detail()->noutputs(); port++) {
        const buffer_sptr buffer = block.detail()->output(port);
        for (size_t i = 0; i < buffer->nreaders(); i++) {
            gr::thread::scoped_lock lock(*buffer->mutex());
            const double waiting = buffer->reader(i)->items_available();
            lock.unlock();
            const block_sptr reader = buffer->reader(i)->link();
            const double rate = reader->relative_rate() > 0 ? reader->relative_rate() : 1;
            const double needed = reader->history() - 1 + reader->output_multiple() / rate;
            most =
                std::max(most, std::max(0.0, waiting - needed) + items_under_way(*reader) / rate);
        }
    }
    return most;
}

std::optional<WholePacketReader> whole_packet_reader(const gr::block& block)
{
    const buffer_sptr buffer = block.detail()->output(0);
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        const block_sptr reader = buffer->reader(i)->link();
        if (StockTaggedBlock::needs_whole_packets(reader.get())) {
            return WholePacketReader{ reader->name(), buffer->bufsize() - size_t{ 1 } };
        }
    }
    return std::nullopt;
}

void ask_for_input_buffer(gr::block& block, size_t items)
{
    // A buffer is made big enough for its reader's decimation. An output multiple would have the
    // same effect, but the block would then wait until that much had arrived.
    block.set_relative_rate(1, std::max<size_t>(items, 1));
}

bool RunWatch::is_new_run(const gr::block& block)
{
    // unlock() keeps a block's detail, and start() makes another.
    return std::exchange(d_last_run, block.detail()).lock() != block.detail();
}

void OutputBuffers::prepare(gr::block& block, int outputs)
{
    constexpr long unset = -1;
    const block_detail_sptr last_run = block.detail();
    d_users_maximum.resize(outputs, unset);
    for (int port = 0; port < outputs; port++) {
        const long maximum = block.max_output_buffer(port);
        const bool recorded = last_run && port < last_run->noutputs() &&
                              maximum == static_cast<long>(last_run->output(port)->bufsize());
        if (!recorded) {
            d_users_maximum[port] = maximum;
        }
        block.set_max_output_buffer(port, d_users_maximum[port]);
    }
    if (outputs > 0 && d_wanted > 0) {
        block.set_min_output_buffer(0, std::max(block.min_output_buffer(0), d_wanted));
    }
}

} // namespace gr::reedmuller
