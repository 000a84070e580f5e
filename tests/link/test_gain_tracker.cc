// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/gain_tracker.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(gain_tracker)

BOOST_AUTO_TEST_CASE(a_gain_that_passes_through_zero_is_followed_and_weighted)
{
    const TestBurst burst;
    const auto gain = [](size_t i) {
        return std::cos(two_pi * 0.001 * static_cast<double>(i) + 0.3);
    };
    Samples faded = burst.sent;
    for (size_t i = 0; i < faded.size(); i++) {
        faded[i] *= Sample(0, static_cast<float>(gain(i)));
    }
    Samples blank_header = burst_format(false).preamble_and_blank_header();
    // Through the unread header, where the first null lies, and then through the whole burst.
    for (const Samples& known : { blank_header, burst.known }) {
        Symbols symbols;
        symbols.values = with_noise(faded, 0.01);
        symbols.values.resize(known.size());
        GainTracker::for_fading(0.002).apply(symbols, known, false);
        for (size_t i = 0; i < known.size(); i++) {
            if (std::abs(gain(i)) > 0.3) {
                BOOST_TEST_REQUIRE(symbols.values[i].real() * burst.sent[i].real() > 0);
            }
            const double power = symbols.weights[i] / symbols.weights[0] * squared(gain(0));
            BOOST_TEST_REQUIRE(std::abs(power - squared(gain(i))) < 0.15);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_phase_that_jitters_nine_degrees_a_symbol_is_followed)
{
    const TestBurst burst;
    const Samples steps = with_noise(Samples(burst.sent.size()), 2 * 0.025, 3);
    Symbols symbols;
    float phase = 0;
    for (size_t i = 0; i < steps.size(); i++) {
        phase += steps[i].real();
        symbols.values.push_back(burst.sent[i] * std::polar(1.0F, phase));
    }
    symbols.values = with_noise(symbols.values, 0.1);
    GainTracker::for_jitter(0.025).apply(symbols, burst.known, false);
    BOOST_TEST(fit(symbols, burst.sent).noise < 0.2F);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
