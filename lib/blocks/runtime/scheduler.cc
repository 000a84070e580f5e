// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/scheduler.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::reedmuller {

bool input_ends_within(const gr::block& block, size_t count)
{
    const buffer_reader_sptr reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && static_cast<size_t>(reader->items_available()) < count;
}

void ask_for_input_buffer(gr::block& block, size_t items)
{
    // A buffer is made big enough for its reader's decimation. An output multiple would have the
    // same effect, but the block would then wait until that much had arrived.
    block.set_relative_rate(1, std::max<size_t>(items, 1));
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
