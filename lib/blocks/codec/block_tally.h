// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <mutex>

namespace gr::reedmuller {

//! A block's counters, which its own thread adds to while others read them.
class BlockTally
{
public:
    void add(uint64_t BlockCounters::*counter, uint64_t amount = 1)
    {
        const std::lock_guard lock(d_mutex);
        d_counters.*counter += amount;
    }

    //! Adds what one call of a decoder found, so that a reader sees all of it or none.
    void add_decoded(const BlockCounters& found)
    {
        const std::lock_guard lock(d_mutex);
        d_counters.codewords += found.codewords;
        d_counters.invalid_codewords += found.invalid_codewords;
        d_counters.iterations += found.iterations;
        d_counters.corrected_bits += found.corrected_bits;
        d_counters.unsure_codewords += found.unsure_codewords;
    }

    BlockCounters read() const
    {
        const std::lock_guard lock(d_mutex);
        return d_counters;
    }

    void reset()
    {
        const std::lock_guard lock(d_mutex);
        d_counters = {};
    }

private:
    mutable std::mutex d_mutex;
    BlockCounters d_counters;
};

} // namespace gr::reedmuller
