// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/compiler.h"

#include <cstdint>

namespace gr::reedmuller {

constexpr int ceil_log2(uint64_t x) { return x <= 1 ? 0 : floor_log2(x - 1) + 1; }
constexpr bool is_power_of_two(int64_t x) { return x > 0 && (x & (x - 1)) == 0; }

template <typename Count, typename Unit>
constexpr auto ceil_div(Count count, Unit unit)
{
    return (count + unit - 1) / unit;
}

//! x with a zero inserted at `bit`. The bits from there on move up, as they are added twice.
constexpr int insert_zero(int x, int bit) { return x + (x & -(1 << bit)); }

//! The lower position of coset t in the projection on b. The other is that XOR b.
constexpr int coset_leader(int t, int b) { return insert_zero(t, floor_log2(b)); }

} // namespace gr::reedmuller
