// SPDX-License-Identifier: GPL-3.0-or-later
//
// The lowest levels of the recursive decoder in decoders/lanes/recursive.h. Their steps are so
// short that calls and loops would cost as much as the arithmetic, so here the sizes are fixed when
// compiling and the steps share registers.
#pragma once

#include "kernels/highway/first_order_decoding.h"
#include "kernels/highway/min_sum.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! LaneKernels::decode_parity().
template <typename T>
HWY_INLINE void write_parity_word(const T* x, int m, T* word)
{
    using V = Vector<T>;
    V weakest = hn::Abs(load(x, 0));
    V odd = all<T>(0);
    for_each_row(1 << m, [&](size_t z) HWY_ATTR {
        const V value = load(x, z);
        weakest = hn::Min(weakest, hn::Abs(value));
        odd = hn::Xor(odd, symbol<T>(value));
    });
    // An even number of symbols XOR to zero, or to flip_bits() if their parity is odd.
    for_each_row(1 << m, [&](size_t z) HWY_ATTR {
        const V value = load(x, z);
        const V flip = hn::IfThenElseZero(hn::Eq(hn::Abs(value), weakest), odd);
        odd = hn::Xor(odd, flip);
        store(hn::Xor(symbol<T>(value), flip), word, z);
    });
}

//! LaneKernels::decode_short_code(), for 0 < r < m <= 5.
template <int m, int r, typename T>
HWY_INLINE void write_short_word(const T* REEDMULLER_RESTRICT x, T* REEDMULLER_RESTRICT word)
{
    if constexpr (r == m - 1) {
        write_parity_word(x, m, word);
    } else if constexpr (r == 1) {
        write_word(last_pass<m, T>([x](int t) HWY_ATTR { return load(x, t); }, m), m, word);
    } else {
        constexpr int half = 1 << (m - 1);
        HWY_ALIGN T values[half * width<T>];
        HWY_ALIGN T u[half * width<T>];
        HWY_ALIGN T v[half * width<T>];
        REEDMULLER_UNROLL
        for (int t = 0; t < half; t++) {
            store(min_sum(load(x, t), load(x, half + t)), values, t);
        }
        write_short_word<m - 1, r - 1>(values, v);
        REEDMULLER_UNROLL
        for (int t = 0; t < half; t++) {
            store(hn::Add(hn::Mul(load(v, t), load(x, half + t)), load(x, t)), values, t);
        }
        write_short_word<m - 1, r>(values, u);
        REEDMULLER_UNROLL
        for (int t = 0; t < half; t++) {
            store(load(u, t), word, t);
            store(hn::Mul(load(u, t), load(v, t)), word, half + t);
        }
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
