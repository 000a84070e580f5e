// SPDX-License-Identifier: GPL-3.0-or-later
//
// The min-sum of two values, equation (4) of the paper: the smaller magnitude, with the product of
// the signs. It is the soft value of the XOR of their bits.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

template <typename V>
HWY_INLINE V min_sum(V a, V b)
{
#if HWY_TARGET == HWY_AVX3
    if constexpr (std::is_same_v<V, Vector<float>>) {
        // One instruction gives the smaller magnitude with a's sign. Highway has no name for it.
        constexpr int smaller_magnitude = 2;
        const V with_sign_of_a{ _mm512_range_ps(a.raw, b.raw, smaller_magnitude) };
        return hn::Xor(with_sign_of_a, hn::And(b, hn::SignBit(tag<float>)));
    }
#endif
    return hn::Max(hn::Min(a, b), hn::Neg(hn::Max(a, b)));
}

//! What lowered_min_sum() wants taken from its inputs, and takes from its result.
constexpr int8_t min_sum_offset = 64;

/*!
 * Min-sum is also max(a + b, 0) - max(a, b): that is min(a, b) if a + b > 0, and -max(a, b) if not.
 * With both inputs lowered by 64, their sum is a + b - 128, which saturates at -128 just where
 * a + b < 0. Less the larger input it is the min-sum lowered by 64, in three instructions.
 */
HWY_INLINE Bytes lowered_min_sum(Bytes a, Bytes b)
{
    return hn::Sub(hn::SaturatedAdd(a, b), hn::Max(a, b));
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
