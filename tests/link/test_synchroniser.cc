// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/synchroniser.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(synchroniser)

BOOST_AUTO_TEST_CASE(the_frequency_is_as_good_as_the_header_says)
{
    const TestBurst burst(0);
    const Samples signal = shifted(burst.samples(4, 401), 0.002 / 4);
    const Synchroniser synchroniser(burst_format(false));
    double frequency_error = 0;
    double delay = 0;
    double noise = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        const Acquisition found =
            synchroniser.acquire(burst.baseband(with_noise(signal, 4, seed), 4));
        frequency_error += squared(found.frequency - 0.002) / 100;
        delay += found.delay / 100;
        noise += found.noise / 100;
    }
    BOOST_TEST(std::sqrt(frequency_error) < 3.6e-4);
    BOOST_TEST(std::abs(delay - 0.25) < 0.06);
    BOOST_TEST(std::abs(noise - 1) < 0.1);
}

BOOST_AUTO_TEST_CASE(tracking_a_drifting_carrier_costs_under_a_tenth_of_a_decibel)
{
    const TestBurst burst(500);
    const Samples clean = with_noise(burst.samples(4, 400), 4);
    Samples heard = clean;
    for (size_t i = 0; i < heard.size(); i++) {
        const double symbol = static_cast<double>(i) / 4;
        heard[i] *= Sample(std::polar(0.01, 1 + 0.01 * symbol + 5e-7 * squared(symbol)));
    }
    const Synchroniser synchroniser(burst_format(false));
    Baseband baseband = burst.baseband(heard, 4);
    const Acquisition found = synchroniser.acquire(baseband);
    Synchroniser::align(baseband, found);
    const Path path = synchroniser.track(baseband, burst.known, false, found.noise, 5e-5);
    const Symbols tracked = Synchroniser::read(baseband, path, burst.sent.size());

    const Baseband perfect = burst.baseband(clean, 4);
    Symbols ideal;
    for (size_t i = 0; i < burst.sent.size(); i++) {
        ideal.values.push_back(*perfect.at(static_cast<ptrdiff_t>(i)));
    }
    BOOST_TEST(decibels(fit(tracked, burst.sent).noise / fit(ideal, burst.sent).noise) < 0.1);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
