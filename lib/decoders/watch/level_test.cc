// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/level_test.h"

#include <cmath>

namespace gr::reedmuller {
namespace {

//! As a float, a double's high half is near 2, and its low half is zero or has a random exponent.
bool may_be_one_double(float low, float high)
{
    constexpr float far = 65536;
    const float size = std::abs(low);
    const bool is_ordinary = size > 1 / far && size < far;
    return !is_ordinary && std::abs(high) > 1.0F / 16 && std::abs(high) < 64;
}

} // namespace

void LevelTest::add(const float* soft, size_t count, uint64_t position)
{
    const std::optional<double> gain = d_format ? d_format->gain() : std::nullopt;
    for (size_t i = 0; i < count; i++) {
        if (!std::isfinite(soft[i]) || soft[i] == 0) {
            continue;
        }
        d_values++;
        if (gain) {
            const double word = std::ldexp(std::abs(soft[i]) * *gain, d_format->fraction_bits());
            d_lost += word <= 0.5 ? 1 : 0;
            d_clipped += word > d_format->limit() + 0.5 ? 1 : 0;
        }
        if (i > 0 && may_be_one_double(soft[i - 1], soft[i])) {
            d_split_doubles += (position + i) % 2 == 1 ? 1 : -1;
        }
    }
}

std::optional<InputFault> LevelTest::verdict() const
{
    constexpr int64_t fewest_values = 512;
    if (d_values < fewest_values) {
        return std::nullopt;
    }
    // Of doubles, over two values in five count. Erasures and certain values fall on both sides.
    if (3 * d_split_doubles > d_values) {
        return InputFault::doubles;
    }
    if (10 * d_lost > 9 * d_values) {
        return InputFault::gain_low;
    }
    return 10 * d_clipped > 9 * d_values ? InputFault::gain_high : InputFault::none;
}

} // namespace gr::reedmuller
