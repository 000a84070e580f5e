// SPDX-License-Identifier: GPL-3.0-or-later
//
// The fast Hadamard transform. Entry i is the sum of x[t], negated where i & t has odd parity: the
// correlation of x with first-order word i. Each stage replaces the pairs that differ in one bit by
// their sum and difference, highest bit first. Several stages share one trip through memory.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! Hadamard stages on 2^bits registers, from the highest bit down to `lowest`.
template <int bits, int lowest, typename V>
HWY_INLINE void butterflies(V* x)
{
    if constexpr (lowest < bits) {
        butterflies<bits, lowest + 1>(x);
        REEDMULLER_UNROLL
        for (int t = 0; t < 1 << (bits - 1); t++) {
            const int low = insert_zero(t, lowest);
            const V a = x[low];
            const V b = x[low + (1 << lowest)];
            x[low] = hn::Add(a, b);
            x[low + (1 << lowest)] = hn::Sub(a, b);
            if constexpr (std::is_integral_v<hn::TFromV<V>>) {
                x[low] = pinned(x[low]);
                x[low + (1 << lowest)] = pinned(x[low + (1 << lowest)]);
            }
        }
    }
}

//! The transform's top stages, from source(t) into scratch.
template <int bits, typename T, typename Source>
HWY_INLINE void first_pass(const Source& source, int m, T* scratch)
{
    const int stride = 1 << (m - bits);
    for (int start = 0; start < stride; start++) {
        Vector<T> x[1 << bits];
        REEDMULLER_UNROLL
        for (int i = 0; i < 1 << bits; i++) {
            x[i] = source(start + i * stride);
        }
        butterflies<bits, 0>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < 1 << bits; i++) {
            store(x[i], scratch, start + i * stride);
        }
    }
}

//! The whole transform, which may replace x.
template <typename T>
HWY_INLINE void write_hadamard(const T* x, int m, T* spectrum)
{
    for (int left = m; left > 0; left -= 3, x = spectrum) {
        for (size_t first = 0; first < size_t{ width<T> } << m; first += width<T> << left) {
            const auto source = [part = x + first](int t) HWY_ATTR { return load(part, t); };
            if (left >= 3) {
                first_pass<3>(source, left, spectrum + first);
            } else if (left == 2) {
                first_pass<2>(source, left, spectrum + first);
            } else {
                first_pass<1>(source, left, spectrum + first);
            }
        }
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
