// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::reedmuller {

//! Notices soft input that has only ever been 0 and 1. A decoder takes each 0 for an erasure.
class HardBitWatch
{
public:
    //! True once: when all values so far are 0 or 1, and both have come.
    bool first_sighting(const float* values, size_t count)
    {
        for (size_t i = 0; i < count && !d_settled; i++) {
            d_zeros |= values[i] == 0;
            d_ones |= values[i] == 1;
            d_settled = values[i] != 0 && values[i] != 1;
        }
        if (d_settled || !d_zeros || !d_ones) {
            return false;
        }
        d_settled = true;
        return true;
    }

private:
    bool d_zeros = false;
    bool d_ones = false;
    bool d_settled = false;
};

} // namespace gr::reedmuller
