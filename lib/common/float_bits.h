// SPDX-License-Identifier: GPL-3.0-or-later
//
// Without its sign, a float's bits sort as its size does, with infinity and NaN above the rest.
#pragma once

#include "common/compiler.h"

#include <cstring>

namespace gr::reedmuller {

constexpr uint32_t sign_bit = uint32_t{ 1 } << 31;

REEDMULLER_INLINE uint32_t bits_of(float value)
{
    uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

REEDMULLER_INLINE float float_of(uint32_t bits)
{
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

} // namespace gr::reedmuller
