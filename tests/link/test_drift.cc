// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/drift.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(drift)

BOOST_AUTO_TEST_CASE(a_preamble_gives_the_drift_as_well_as_the_header_says)
{
    const TestBurst burst(0);
    const Chirp sent{ -0.005, 1.4e-4 };
    Samples signal = burst.samples(4, 400);
    for (size_t i = 0; i < signal.size(); i++) {
        const double symbol = static_cast<double>(i) / 4 - 100;
        const double cycles = sent.frequency * symbol + sent.drift * squared(symbol) / 2;
        signal[i] *= Sample(std::polar(1.0, two_pi * cycles));
    }
    double drift_error = 0;
    double frequency_error = 0;
    for (uint64_t seed = 0; seed < 50; seed++) {
        const Chirp found =
            search_chirp(burst.baseband(with_noise(signal, 4, seed), 4), burst.known, 128);
        drift_error += squared(found.drift - sent.drift) / 50;
        frequency_error += squared(found.frequency_at(64) - sent.frequency_at(64)) / 50;
    }
    BOOST_TEST(std::sqrt(drift_error) < 2.5e-5);
    BOOST_TEST(std::sqrt(frequency_error) < 1.2e-3);

    const Samples steady = without_drift(signal, 400, 4, sent.drift);
    const Chirp left = search_chirp(burst.baseband(steady, 4), burst.known, 128);
    BOOST_TEST(left.drift == 0);
    BOOST_TEST(std::abs(left.frequency - sent.frequency) < 1e-3);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
