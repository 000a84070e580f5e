// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/spur_canceller.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(spur_canceller)

BOOST_AUTO_TEST_CASE(a_tone_leaves_less_than_a_tenth_of_the_signal)
{
    for (const int sps : { 2, 4, 9 }) {
        const Samples signal = with_noise(TestBurst(100).samples(sps, 6 * sps), 0.1 * sps);
        for (const double amplitude : { 0.7, 3.0, 31.6 }) {
            Samples heard = with_tone(signal, amplitude, 0.1234 / sps);
            BOOST_TEST(SpurCanceller(sps, 20).apply(heard));
            const size_t margin = SpurCanceller::margin * sps;
            BOOST_TEST(error_power(heard, signal, margin, signal.size() - 2 * margin) < 0.1);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_signal_is_its_own_floor_wherever_it_lies)
{
    SpurCanceller canceller(4, 20);
    for (const double frequency : { 0.0, 0.03, -0.33 }) {
        Samples heard = with_noise(shifted(TestBurst(100).samples(4, 24), frequency), 1e-3);
        BOOST_TEST(!canceller.apply(heard));
    }
}

BOOST_AUTO_TEST_CASE(the_threshold_decides_what_is_a_spur)
{
    Samples heard = with_tone(with_noise(Samples(8192), 4), 1, 0.1);
    BOOST_TEST(!SpurCanceller(4, 1000).apply(heard));
    BOOST_TEST(SpurCanceller(4, 20).apply(heard));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
