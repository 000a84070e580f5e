// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/matched_filter.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(matched_filter)

BOOST_AUTO_TEST_CASE(symbols_come_back_across_blocks_beside_a_strong_neighbour)
{
    const TestBurst burst(100);
    for (const int sps : { 3, 4, 10 }) {
        const Samples signal = shifted(burst.samples(sps, 50 * sps), -0.3 / sps);
        const Samples halves = MatchedFilter(sps, 512).apply(with_tone(signal, 1000, 0.9 / sps),
                                                             50 * sps, burst.sent.size(), -0.3);
        Samples peaks;
        for (size_t i = 0; i < halves.size(); i += 2) {
            peaks.push_back(halves[i]);
        }
        const Sample turn = peaks[0] / burst.sent[0] / std::abs(peaks[0]);
        for (Sample& peak : peaks) {
            peak /= turn;
        }
        BOOST_TEST(decibels(error_power(peaks, burst.sent, 0, peaks.size())) < -20);
    }
}

BOOST_AUTO_TEST_CASE(a_band_holds_what_lies_in_it)
{
    MatchedFilter filter(4, 512);
    filter.load(with_tone(Samples(2048), 1, -600.0 / 2048).data());
    BOOST_TEST(std::abs(std::abs(filter.band(-600)[500]) - 1) < 0.01F);
    BOOST_TEST(std::abs(std::abs(filter.band(-344)[500]) - std::sqrt(0.5F)) < 0.01F);
    BOOST_TEST(std::abs(filter.band(0)[500]) < 1e-3F);
    BOOST_TEST(filter.band_energy(-500) > 1e4F * filter.band_energy(0));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
