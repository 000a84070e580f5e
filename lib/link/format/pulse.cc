// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/pulse.h"

#include "common/refuse.h"
#include "link/samples.h"

#include <gnuradio/filter/firdes.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {

int checked_sps(int sps)
{
    require_range("sps (samples per symbol)", sps, 2, 32);
    return sps;
}

std::vector<float> transmit_pulse(int sps)
{
    checked_sps(sps);
    std::vector<float> taps =
        filter::firdes::root_raised_cosine(1, sps, 1, roll_off, 2 * pulse_reach * sps + 1);
    const double power = std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0);
    for (float& tap : taps) {
        tap *= static_cast<float>(std::sqrt(sps / power));
    }
    return taps;
}

double pulse_spectrum(double frequency)
{
    const double inside = std::clamp((half_bandwidth - std::abs(frequency)) / roll_off, 0.0, 1.0);
    return std::sin(two_pi / 4 * inside);
}

} // namespace gr::reedmuller::link
