// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/baseband.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(baseband)

BOOST_AUTO_TEST_CASE(interpolation_is_good_to_forty_decibels)
{
    const TestBurst burst;
    // At 16 samples a symbol, a start 1 to 7 samples late is a fraction of the way between halves.
    const Baseband on_time = burst.baseband(burst.samples(16, 1600), 16);
    for (int late = 1; late < 8; late++) {
        Baseband moved = burst.baseband(burst.samples(16, 1600 + late), 16);
        moved.advance(late / 16.0);
        BOOST_TEST(decibels(error_power(moved.halves, on_time.halves, 80, 1900)) < -40);
    }
}

BOOST_AUTO_TEST_CASE(a_wild_time_reads_inside)
{
    const Baseband ones{ Samples(200, 1) };
    for (const double time : { -1e9, 1e300, std::nan("") }) {
        Samples out(34);
        ones.interpolate(time, out.size(), out.data());
        BOOST_TEST(error_power(out, Samples(34, 1), 0, 34) < 1e-6);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
