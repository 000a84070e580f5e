// SPDX-License-Identifier: GPL-3.0-or-later
//
// Functions of one float that a compiler can put on vector lanes, as it cannot those of <cmath>.
// Only exactly rounded operations appear here, so every vector width gives the same bits.
#pragma once

#include "common/compiler.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace gr::reedmuller {

template <typename To, typename From>
REEDMULLER_INLINE To bit_cast(From from)
{
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

//! -2 ln(u), for a normal float above 0.
REEDMULLER_INLINE float minus_two_log(float u)
{
    // u = 2^exponent * mantissa, with the mantissa within a factor of sqrt(2) of 1.
    constexpr int32_t sqrt_half = 0x3F3504F3;
    const int32_t offset = bit_cast<int32_t>(u) - sqrt_half;
    const auto exponent = static_cast<float>(offset >> 23);
    const auto mantissa = bit_cast<float>((offset & 0x7FFFFF) + sqrt_half);
    // ln(mantissa) = 2 atanh(s), by its series.
    const float s = (1 - mantissa) / (1 + mantissa);
    const float s2 = s * s;
    return s * (4 + s2 * (4.0F / 3 + s2 * (4.0F / 5 + s2 * (4.0F / 7)))) - exponent * 1.38629436F;
}

//! The smaller of two floats that are not negative, which are in the order of their bits.
REEDMULLER_INLINE float smaller_size(float a, float b)
{
    return bit_cast<float>(std::min(bit_cast<int32_t>(a), bit_cast<int32_t>(b)));
}

//! 2^-x, for x from -1/2 to 1/2, by the series of the exponential.
REEDMULLER_INLINE float half_to_the(float x)
{
    const float r = -0.693147181F * x;
    const float r2 = r * r;
    const float tail = (1.0F / 24 + r * (1.0F / 120)) + r2 * (1.0F / 720);
    return (1 + r) + r2 * ((0.5F + r * (1.0F / 6)) + r2 * tail);
}

//! Halves a float near 1, in its exponent's bits. No sum with 1 in it notices more than 60 times.
REEDMULLER_INLINE float halved(float x, int32_t times)
{
    return bit_cast<float>(bit_cast<int32_t>(x) - (std::min(times, 60) << 23));
}

} // namespace gr::reedmuller
