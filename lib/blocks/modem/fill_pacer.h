// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <chrono>

namespace gr::reedmuller {

//! For a source that gives nothing now, but waits on the clock and not for a message.
void call_again_soon(const gr::block& block);

/*!
 * Says how much fill keeps a modulator busy, and no more.
 *
 * A source that writes whenever there is room fills every buffer down to the radio, and the next
 * packet waits behind it all: many seconds, at a low rate. So the pacer measures how fast the items
 * leave, and keeps only a short time's worth under way. It needs no rate, and follows any clock.
 */
class FillPacer
{
public:
    //! Call it from start().
    void restart(gr::block& block);
    //! The items to add to the block's output now. Each counts as `parts`, such as a byte's bits.
    size_t wanted(gr::block& block, size_t parts = 1);

private:
    using Clock = std::chrono::steady_clock;

    uint64_t d_first_item = 0;
    double d_least_under_way = 128;
    double d_rate = 0;
    //! The parts that had left when the rate was last measured, and when any last did.
    double d_gone = 0;
    Clock::time_point d_measured = Clock::now();
    Clock::time_point d_moved = d_measured;
};

} // namespace gr::reedmuller
