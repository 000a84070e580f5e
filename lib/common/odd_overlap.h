// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::reedmuller {

//! The parity of the bits that both have. GCC 15 crashes on parity()'s built-in in a vector clone.
constexpr bool odd_overlap(uint32_t first, uint32_t second)
{
    uint32_t bits = first & second;
    for (int shift = 16; shift > 0; shift /= 2) {
        bits ^= bits >> shift;
    }
    return (bits & 1) != 0;
}

} // namespace gr::reedmuller
