// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/effort_governor.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(effort_governor)

BOOST_AUTO_TEST_CASE(it_is_behind_from_a_debt_of_twenty_milliseconds_until_that_is_paid)
{
    EffortGovernor governor(1e6);
    // Time that was to spare is not saved up.
    governor.record(10'000'000, 0.1);
    governor.record(10'000, 0.022);
    BOOST_TEST(!governor.behind());
    governor.record(10'000, 0.022);
    BOOST_TEST(governor.behind());
    governor.record(20'000, 0.002);
    BOOST_TEST(!governor.behind());
}

BOOST_AUTO_TEST_CASE(a_long_stall_is_soon_forgotten)
{
    EffortGovernor governor(1e6);
    governor.record(1000, 3600);
    BOOST_TEST(governor.behind());
    governor.record(300'000, 0.02);
    BOOST_TEST(!governor.behind());
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
