// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/demodulator.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(demodulator)

//! The Es/N0 that a method gets from a burst at sample 800, or nothing if it does not suit.
std::optional<double> snr_by(Method method, const TestBurst& burst, const Samples& heard)
{
    InputBuffer input(4);
    input.append(heard.data(), heard.size());
    Cleaner cleaner(4, {});
    Demodulator demodulator(4, {}, cleaner);
    demodulator.load(input, { 800, 0, 1 }, burst.known, false);
    if (!demodulator.suits({ method })) {
        return std::nullopt;
    }
    return -decibels(fit(demodulator.demodulate({ method }, burst.known), burst.sent).noise);
}

BOOST_AUTO_TEST_CASE(repairs_are_for_the_bursts_that_need_them)
{
    const TestBurst burst;
    const Samples clean = with_noise(burst.samples(4, 800), 0.4);
    BOOST_TEST(snr_by(Method::plain, burst, clean).value_or(0) > 9.7);
    BOOST_TEST(!snr_by(Method::repaired, burst, clean).has_value());

    Samples stepped = clean;
    std::for_each(stepped.begin() + 2500, stepped.end(), [](Sample& sample) { sample *= 10; });
    for (const Samples& heard : { stepped, with_tone(clean, 10, 0.03) }) {
        BOOST_TEST(snr_by(Method::plain, burst, heard).value_or(99) < 3);
        BOOST_TEST(snr_by(Method::repaired, burst, heard).value_or(0) > 8);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
