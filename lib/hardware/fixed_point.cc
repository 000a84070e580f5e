// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/fixed_point.h>

namespace gr::reedmuller {

FixedPoint::FixedPoint(int integer_bits, int fraction_bits, std::optional<double> gain)
    : d_integer_bits(integer_bits), d_fraction_bits(fraction_bits), d_gain(gain)
{
    require_range("integer_bits, which counts the sign,", integer_bits, 1, max_bits);
    require_range("fraction_bits", fraction_bits, 0, max_bits - 1);
    require_range("integer_bits + fraction_bits", bits(), min_bits, max_bits);
    // The gain is applied in single precision.
    if (gain && !(*gain >= 1e-30 && *gain <= 1e30)) {
        refuse("gain must be from 1e-30 to 1e30, not ", *gain,
               "; leave it out to scale each frame automatically");
    }
}

std::string FixedPoint::name() const
{
    return "Q(" + std::to_string(d_integer_bits) + ":" + std::to_string(d_fraction_bits) + ")";
}

} // namespace gr::reedmuller
