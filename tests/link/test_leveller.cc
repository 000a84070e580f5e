// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/leveller.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(leveller)

BOOST_AUTO_TEST_CASE(a_step_is_undone_within_twelve_symbols)
{
    Samples heard = with_tone(Samples(1001), 1e-4, 0.1);
    BOOST_TEST(!level_changes(heard.data(), 500));
    std::for_each(heard.begin() + 500, heard.end(), [](Sample& half) { half *= 10; });
    BOOST_TEST(level_changes(heard.data(), 500));
    const Samples even = levelled(heard);
    const Samples expected = with_tone(Samples(1001), 1, 0.1);
    BOOST_TEST(error_power(even, expected, 24, 476) < 1e-6);
    BOOST_TEST(error_power(even, expected, 524, 976) < 1e-6);
}

BOOST_AUTO_TEST_CASE(silence_stays_and_noise_is_no_change)
{
    BOOST_TEST((levelled(Samples(100)) == Samples(100)));
    BOOST_TEST(!level_changes(with_noise(Samples(20000), 1).data(), 10000));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
