// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/smoother.h"

#include "signals.h"

namespace gr::reedmuller::link {

BOOST_AUTO_TEST_SUITE(smoother)

BOOST_AUTO_TEST_CASE(with_no_wander_it_is_the_least_squares_line)
{
    const Samples errors = with_noise(Samples(101), 1);
    Smoother smoother({ 0, 0 }, { 1e4, 1e2 }, { 0, 0 });
    double mean = 0;
    double moment = 0;
    double spread = 0;
    for (int step = 0; step <= 100; step++) {
        const double measured = 3 + 0.2 * step + errors[step].real();
        smoother.measure(measured - smoother.predicted().value, 1);
        mean += measured / 101;
        moment += (step - 50) * measured;
        spread += squared(step - 50);
    }
    const auto path = smoother.smoothed();
    for (const int step : { 0, 50, 100 }) {
        BOOST_TEST(std::abs(path[step].value - mean - (step - 50) * moment / spread) < 1e-3);
        BOOST_TEST(std::abs(path[step].rate - moment / spread) < 1e-4);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace gr::reedmuller::link
