// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/equaliser.h"
#include "link/receiver/demodulation/symbols.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(equaliser)

Baseband with_echo(const TestBurst& burst, Sample echo, int samples_late)
{
    Samples heard = burst.samples(4, 400);
    const Samples late = burst.samples(4, 400 + samples_late);
    for (size_t i = 0; i < std::min(heard.size(), late.size()); i++) {
        heard[i] = (heard[i] + echo * late[i]) / std::sqrt(1 + std::norm(echo));
    }
    return burst.baseband(with_noise(heard, 0.4), 4);
}

BOOST_AUTO_TEST_CASE(two_equal_rays_come_within_a_decibel_of_the_bound)
{
    const TestBurst burst(200);
    for (const int samples_late : { 12, -22, 57 }) {
        Baseband baseband = with_echo(burst, Sample(0.6F, 0.8F), samples_late);
        BOOST_TEST(Equaliser(16).apply(baseband, burst.known.data(), 256));
        Symbols symbols;
        for (size_t i = 0; i < burst.sent.size(); i++) {
            symbols.values.push_back(*baseband.at(static_cast<ptrdiff_t>(i)));
        }
        BOOST_TEST(-decibels(fit(symbols, burst.sent).noise) > 5.5 - 1);
    }
}

BOOST_AUTO_TEST_CASE(a_burst_with_no_echo_in_reach_is_left_alone)
{
    const TestBurst burst;
    for (const auto& [echo, span] :
         { std::pair(0.0F, 16), std::pair(1.0F, 4), std::pair(1.0F, 0) }) {
        const Baseband before = with_echo(burst, echo, 40);
        Baseband after = before;
        BOOST_TEST(!Equaliser(span).apply(after, burst.known.data(), 128));
        BOOST_TEST((after.halves == before.halves));
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
