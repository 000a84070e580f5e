// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/leveller.h"
#include "link/receiver/search/preamble_search.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(preamble_search)

BOOST_AUTO_TEST_CASE(a_preamble_is_found_where_the_header_can_still_be_read)
{
    for (const auto& [weak, esn0_db] : { std::pair(false, -3.0), std::pair(true, -9.0) }) {
        const BurstFormat& format = burst_format(weak);
        PreambleSearch search(format, 15);
        MatchedFilter filter(4, search.block_symbols());
        const Samples signal = shifted(TestBurst(100, format.version).samples(4, 800), 0.05 / 4);
        int found = 0;
        for (uint64_t seed = 0; seed < 50; seed++) {
            filter.load(with_noise(signal, 4 * std::pow(10, -esn0_db / 10), seed).data());
            Sample* halves = filter.band(0);
            level(halves, 2 * search.block_symbols());
            const auto sightings =
                search.search(halves, { 24, 700, -0.15, 0.15, search.all_lags() });
            found += static_cast<int>(
                std::any_of(sightings.begin(), sightings.end(), [&](const Sighting& seen) {
                    return seen.time == 400 &&
                           std::abs(seen.frequency - 0.05) < 0.5 / format.preamble;
                }));
        }
        BOOST_TEST(found >= 48);
    }
}

BOOST_AUTO_TEST_CASE(noise_passes_about_as_rarely_as_the_threshold_says)
{
    const auto sightings = [](double threshold) {
        PreambleSearch search(burst_format(false), threshold);
        size_t count = 0;
        for (uint64_t seed = 0; seed < 300; seed++) {
            count +=
                search.search(with_noise(Samples(1024), 1, seed).data(), { 0, 760, -0.15, 0.15, 4 })
                    .size();
        }
        return count;
    };
    // 300 * 760 * 77 tries, times e^-15, is 5; the screen passes fewer still.
    BOOST_TEST(sightings(15) <= 5U);
    BOOST_TEST(sightings(10) > 30U);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
