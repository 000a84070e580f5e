// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/impulse_blanker.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(impulse_blanker)

BOOST_AUTO_TEST_CASE(impulses_go_and_nothing_else)
{
    Samples heard = with_noise(Samples(8000), 1);
    Samples expected = heard;
    for (const size_t first : { 500, 1019, 4000 }) {
        std::fill_n(&heard[first], 10, Sample(0, 30));
        std::fill_n(&expected[first], 10, Sample());
    }
    BOOST_TEST(ImpulseBlanker(4, 16).apply(heard));
    BOOST_TEST((heard == expected));
}

BOOST_AUTO_TEST_CASE(noise_and_the_edges_of_a_burst_are_no_impulses)
{
    const auto blanked_of_a_million = [](double threshold) {
        Samples noise = with_noise(Samples(1'000'000), 1);
        ImpulseBlanker(4, threshold).apply(noise);
        return std::count(noise.begin(), noise.end(), Sample());
    };
    BOOST_TEST(blanked_of_a_million(16) <= 4);
    BOOST_TEST(blanked_of_a_million(8) > 300);
    for (size_t first = 400; first < 464; first += 7) {
        Samples burst = TestBurst().samples(4, first);
        BOOST_TEST(!ImpulseBlanker(4, 16).apply(burst));
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
