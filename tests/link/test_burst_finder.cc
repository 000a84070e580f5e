// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/burst_finder.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(burst_finder)

using Breadth = BurstFinder::Breadth;

BurstFinder::Result
search_at(double frequency, double noise, Breadth breadth, const ReceiverOptions& options = {})
{
    const Samples heard =
        with_noise(shifted(TestBurst().samples(4, 1000), frequency / 4), 4 * noise);
    InputBuffer input(4);
    input.append(heard.data(), heard.size());
    Cleaner cleaner(4, options);
    BurstFinder finder(4, options, cleaner);
    BurstFinder::Result result = finder.search(input, 200, finder.most_symbols(), 0, breadth);
    // Noise gives a faint sighting now and then, which the header rejects.
    auto& all = result.sightings;
    const auto is_faint = [&](const Sighting& sighting) { return !finder.is_clear(sighting); };
    all.erase(std::remove_if(all.begin(), all.end(), is_faint), all.end());
    return result;
}

BOOST_AUTO_TEST_CASE(one_clear_sighting_anywhere_that_the_signal_fits)
{
    for (int step = -10; step <= 10; step++) {
        for (const double noise : { 0.7, 1e-3 }) {
            // At -1 and 1, the signal's edge shows its preamble in the middle of the band too.
            const double frequency = std::abs(step) == 8 ? step / 8.0 : 0.1325 * step;
            const auto found = search_at(frequency, noise, Breadth::loud_parts).sightings;
            BOOST_TEST_REQUIRE(found.size() == 1U);
            BOOST_TEST(found[0].time == 1000);
            BOOST_TEST(std::abs(found[0].frequency - frequency) < 0.004);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_range_narrows_it_and_so_does_haste)
{
    ReceiverOptions options;
    options.search = 0.5 / 4;
    BOOST_TEST(search_at(-0.49, 0.1, Breadth::whole, options).sightings.size() == 1U);
    BOOST_TEST(search_at(-0.53, 0.1, Breadth::whole, options).sightings.empty());
    BOOST_TEST(search_at(0.6, 0.1, Breadth::whole).searched_all);
    BOOST_TEST(!search_at(0.6, 0.1, Breadth::one_part).searched_all);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
