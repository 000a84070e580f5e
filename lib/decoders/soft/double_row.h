// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/compiler.h"

#include <cstddef>
#include <cstring>

namespace gr::reedmuller {

//! Eight doubles, which a function with REEDMULLER_VECTOR_CLONES keeps in vector registers.
struct alignas(64) DoubleRow {
    static constexpr size_t lanes = 8;
    using Lanes = double REEDMULLER_VECTOR_OF(lanes * sizeof(double));

    static REEDMULLER_INLINE DoubleRow load(const double* from)
    {
        DoubleRow row;
        std::memcpy(&row.at, from, sizeof row.at);
        return row;
    }

    REEDMULLER_INLINE void store(double* to) const { std::memcpy(to, &at, sizeof at); }

    REEDMULLER_INLINE double sum() const
    {
        return ((at[0] + at[4]) + (at[2] + at[6])) + ((at[1] + at[5]) + (at[3] + at[7]));
    }

    Lanes at;
};

} // namespace gr::reedmuller
