// SPDX-License-Identifier: GPL-3.0-or-later
//
// VOLK's arithmetic on whole rows. Each call is one pass over memory, so the back end's speed is
// set by how many rows pass through these. Some builds of VOLK subtract much faster than they
// add, so the busiest sums subtract a negated term, which rounds alike.
#pragma once

#include <volk/volk.h>

#include <cstdint>

namespace gr::reedmuller::volk_rows {

//! Enough lanes to repay the cost of a call, and few enough that a transform stays in cache.
constexpr int width = 64;

template <typename Value>
Value* row(Value* rows, int index)
{
    return rows + index * width;
}

inline void add(const float* a, const float* b, float* result, int rows)
{
    volk_32f_x2_add_32f_a(result, a, b, rows * width);
}

inline void subtract(const float* a, const float* b, float* result, int rows)
{
    volk_32f_x2_subtract_32f_a(result, a, b, rows * width);
}

inline void multiply(const float* a, const float* b, float* result, int rows)
{
    volk_32f_x2_multiply_32f_a(result, a, b, rows * width);
}

inline void smaller(const float* a, const float* b, float* result, int rows)
{
    volk_32f_x2_min_32f_a(result, a, b, rows * width);
}

inline void larger(const float* a, const float* b, float* result, int rows)
{
    volk_32f_x2_max_32f_a(result, a, b, rows * width);
}

inline void scale(const float* x, float factor, float* result, int rows)
{
    volk_32f_s32f_multiply_32f_a(result, x, factor, rows * width);
}

inline void keep_bits(const float* x, const int32_t* bits, float* result, int rows)
{
    volk_32i_x2_and_32i_a(reinterpret_cast<int32_t*>(result), reinterpret_cast<const int32_t*>(x),
                          bits, rows * width);
}

inline void set_bits(const float* x, const int32_t* bits, float* result, int rows)
{
    volk_32i_x2_or_32i_a(reinterpret_cast<int32_t*>(result), reinterpret_cast<const int32_t*>(x),
                         bits, rows * width);
}

} // namespace gr::reedmuller::volk_rows
