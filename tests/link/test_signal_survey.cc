// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/signal_survey.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(signal_survey)

LinkStatistics surveyed(const Samples& samples)
{
    SignalSurvey survey;
    LinkStatistics seen;
    survey.push(samples.data(), samples.size(), seen);
    survey.conclude(seen);
    return seen;
}

BOOST_AUTO_TEST_CASE(a_signal_shows_its_place_height_and_symbol_rate)
{
    for (const int sps : { 3, 5, 13 }) {
        const LinkStatistics seen =
            surveyed(with_noise(shifted(TestBurst(600).samples(sps, 100), -0.2), sps / 4.0));
        BOOST_TEST(std::abs(seen.seen_snr_db.value_or(0) - 6) < 1.5);
        BOOST_TEST(std::abs(seen.seen_frequency + 0.2) < 0.01);
        BOOST_TEST(std::abs(seen.seen_symbol_rate - 1.0 / sps) < 0.5 / 4096);
    }
}

BOOST_AUTO_TEST_CASE(noise_shows_only_its_level_and_a_tone_has_no_symbol_rate)
{
    for (const size_t count : { 1500, 5000, 500000 }) {
        const Samples noise = with_noise(Samples(count, 3), 0.01);
        const LinkStatistics seen = surveyed(noise);
        BOOST_TEST(!seen.seen_snr_db.has_value());
        BOOST_TEST(std::abs(seen.level_db + 20) < 0.5);
        const LinkStatistics tone = surveyed(with_tone(noise, 0.1, -0.3));
        BOOST_TEST(std::abs(tone.seen_frequency + 0.3) < 1e-3);
        BOOST_TEST(tone.seen_symbol_rate == 0);
    }
}

BOOST_AUTO_TEST_CASE(clipping_is_told_from_a_weak_input_with_few_values)
{
    const auto converted = [](double power) {
        Samples samples = with_noise(Samples(4096), power);
        const auto level = [](float part) {
            return std::clamp(std::round(128 * part), -128.0F, 127.0F) / 128;
        };
        for (Sample& sample : samples) {
            sample = { level(sample.real()), level(sample.imag()) };
        }
        return surveyed(samples).clipped_share;
    };
    // A part with a variance of 1 is beyond 1 for 32% of the time.
    BOOST_TEST(std::abs(converted(2) - 0.32) < 0.02);
    BOOST_TEST(converted(0.05) < 0.001);
    BOOST_TEST(converted(2e-5) == 0);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
