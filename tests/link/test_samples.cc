// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/samples.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <random>

BOOST_AUTO_TEST_CASE(a_quantile_is_the_value_at_that_place_in_order)
{
    std::mt19937 random(1);
    for (size_t count = 1; count < 3000; count += 1 + count / 3) {
        for (const unsigned different : { 1U, 3U, 100000U }) {
            std::vector<float> values(count);
            std::generate(values.begin(), values.end(),
                          [&] { return static_cast<float>(random() % different); });
            std::vector<float> sorted = values;
            std::sort(sorted.begin(), sorted.end());
            for (const double share : { 0.0, 0.25, 0.5, 0.999 }) {
                const float expected = sorted[static_cast<size_t>(share * count)];
                BOOST_TEST(gr::reedmuller::link::quantile(values, share) == expected);
                BOOST_TEST(gr::reedmuller::link::quantile(sorted, share) == expected);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(the_median_of_32_is_their_quantile)
{
    std::mt19937 random(1);
    for (unsigned different = 1; different < 100000; different += 1 + different / 4) {
        std::vector<float> values(32);
        std::generate(values.begin(), values.end(),
                      [&] { return 1e-3F * static_cast<float>(random() % different); });
        BOOST_TEST(gr::reedmuller::link::median_of_32(values.data()) ==
                   gr::reedmuller::link::quantile(values, 0.5));
    }
}
