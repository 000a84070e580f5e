// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/pace.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <random>

namespace {

struct PaceVerdict {
    bool lost = false;
    std::optional<double> share;
};

//! Reads a device for `seconds` on a computer that stalls for up to `longest_stall` now and then.
PaceVerdict judge_pace(double share, double longest_stall, double seconds, unsigned seed)
{
    std::mt19937 random(seed);
    const auto uniform = [&] { return static_cast<double>(random()) / 0x1p32; };
    const double buffer = 0.002 + 0.1 * uniform();
    gr::reedmuller::radio::Pace pace;
    PaceVerdict verdict;
    double time = 0, next_stall = 3 * uniform();
    for (int buffers = 1; buffers * buffer < seconds; buffers++) {
        time = std::max(time + buffer / 20, buffers * buffer / share) + 0.001 * uniform();
        if (time > next_stall) {
            time += longest_stall * uniform();
            next_stall = time + 0.3 + 3 * uniform();
        }
        pace.pass(buffer, time);
        verdict.lost |= pace.shortfall() > 0;
        verdict.share = verdict.share ? verdict.share : pace.steady_share();
    }
    return verdict;
}

} // namespace

BOOST_AUTO_TEST_SUITE(pace)

BOOST_AUTO_TEST_CASE(stalls_and_a_poor_crystal_raise_no_alarm)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        const double share = 1 + 1e-3 * (static_cast<int>(seed % 3) - 1);
        const PaceVerdict verdict = judge_pace(share, seed % 2 ? 0.3 : 2, 600, seed);
        BOOST_TEST(!verdict.lost, "seed " << seed);
        BOOST_TEST(!verdict.share, "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(another_rate_is_measured_through_stalls)
{
    for (const double share : { 1 / 3.0, 0.5, 44.1 / 48, 48 / 44.1, 2.0 }) {
        for (unsigned seed = 0; seed < 20; seed++) {
            const PaceVerdict verdict = judge_pace(share, 0.3, 20, seed);
            BOOST_TEST(std::abs(verdict.share.value_or(0) / share - 1) < 0.02, "seed " << seed);
            BOOST_TEST(verdict.lost == (share < 1), "seed " << seed);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
