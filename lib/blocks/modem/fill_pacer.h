// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <cstddef>

namespace gr::reedmuller {

/*!
 * Says how much fill keeps a modulator busy, and no more.
 *
 * A source that writes whenever there is room fills every buffer down to the radio, and the next
 * packet waits behind it all: many seconds, at a low rate. So the pacer measures how fast the bits
 * leave, and keeps only a short time's worth under way. It needs no rate, and follows any clock.
 */
class FillPacer
{
public:
    using Clock = std::chrono::steady_clock;

    //! How often to ask again, after an answer of 0.
    static constexpr std::chrono::milliseconds interval{ 2 };

    //! Bits to add now, given those written in this run, and those of them still under way.
    double wanted(double written, double under_way, Clock::time_point now);

private:
    double d_least_under_way = 128;
    double d_rate = 0;
    //! The bits that had left when the rate was last measured, and when any last did.
    double d_gone = 0;
    Clock::time_point d_measured = Clock::now();
    Clock::time_point d_moved = d_measured;
};

} // namespace gr::reedmuller
