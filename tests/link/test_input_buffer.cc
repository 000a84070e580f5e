// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/input_buffer.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(input_buffer)

BOOST_AUTO_TEST_CASE(a_strong_neighbour_leaves_no_dc_error)
{
    const Samples quiet = with_noise(Samples(2048), 1);
    Samples heard = with_noise(Samples(2048), 1e6, 2);
    heard.insert(heard.end(), quiet.begin(), quiet.end());
    heard = with_tone(heard, 50, 0);
    InputBuffer input(4);
    input.append(heard.data(), heard.size());
    const Samples stretch = input.excerpt(0, heard.size());
    // A plain mean would be off by about 11.
    BOOST_TEST(std::abs(stretch[2048] - quiet[0]) < 0.1F);
}

BOOST_AUTO_TEST_CASE(samples_keep_their_numbers_and_the_rest_is_zero)
{
    const Samples heard = with_noise(Samples(1000), 1);
    InputBuffer input(4);
    input.restart(5000);
    input.append(heard.data(), heard.size());
    input.release_before(5800);
    const Samples stretch = input.excerpt(5700, 400);
    BOOST_TEST(input.end() == 6000);
    BOOST_TEST(std::count(stretch.begin(), stretch.end(), Sample()) == 200);
    BOOST_TEST(std::abs(stretch[299] - stretch[100] - (heard[999] - heard[800])) < 1e-5F);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
