// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/symbols.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(symbols)

BOOST_AUTO_TEST_CASE(a_jammed_stretch_is_weighted_down_and_the_rest_alike)
{
    const TestBurst burst;
    Symbols symbols;
    symbols.values = with_noise(burst.sent, 0.1);
    std::copy_n(with_noise(Samples(40), 4, 2).begin(), 40, &symbols.values[500]);
    const float unweighted = fit(symbols, burst.sent).noise;
    symbols.distrust_noisy_stretches(false);
    BOOST_TEST(*std::max_element(&symbols.weights[505], &symbols.weights[535]) < 0.25F);
    BOOST_TEST(quantile({ &symbols.weights[0], &symbols.weights[490] }, 0.1) > 0.95F);
    BOOST_TEST(fit(symbols, burst.sent).noise < unweighted / 2);
}

BOOST_AUTO_TEST_CASE(the_quick_tanh_is_as_near_as_it_says)
{
    for (int step = -1000; step <= 1000; step++) {
        const float x = static_cast<float>(step) / 100;
        BOOST_TEST_REQUIRE(std::abs(quick_tanh(x) - std::tanh(x)) < 0.024F);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
