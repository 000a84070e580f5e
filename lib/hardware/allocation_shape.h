// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/allocation.h>

namespace gr::reedmuller {

inline void check_allocation_m(int m)
{
    require_range("an allocation's m", m, Allocation::min_m, Allocation::max_m);
}

inline void check_allocation_shape(int m, int64_t groups, int cycles)
{
    check_allocation_m(m);
    const int quarter = 1 << (m - 2);
    if (!is_power_of_two(groups) || groups < 2 || groups > 2 * quarter) {
        refuse("groups must be a power of two from 2 to ", 2 * quarter, ", not ", groups);
    }
    if (!is_power_of_two(cycles) || cycles > quarter) {
        refuse("cycles must be a power of two from 1 to ", quarter, ", not ", cycles);
    }
}

} // namespace gr::reedmuller
