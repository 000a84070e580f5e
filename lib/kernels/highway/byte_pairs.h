// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/highway/first_order_decoding.h"

/*
 * Words of up to five bits survive projection and three Hadamard stages in a byte. A 16-bit
 * lane can then carry two neighbouring cosets through those steps for the price of one.
 */
HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

constexpr int largest_paired_word = INT8_MAX / 8;

//! Row z gets x[z] in its low bytes and x[z ^ 1] in its high ones.
HWY_INLINE void pair_bytes(const int16_t* x, int n, int16_t* pairs)
{
    const auto low_byte = all<int16_t>(0xFF);
    for_each_row(n / 2, [=](size_t i) HWY_ATTR {
        const auto even = load(x, 2 * i);
        const auto odd = load(x, 2 * i + 1);
        store(hn::Or(hn::And(even, low_byte), hn::ShiftLeft<8>(odd)), pairs, 2 * i);
        store(hn::Or(hn::And(odd, low_byte), hn::ShiftLeft<8>(even)), pairs, 2 * i + 1);
    });
}

//! The low bytes for an even t and the high ones for an odd t, widened.
HWY_INLINE Vector<int16_t> byte_of(Vector<int16_t> pair, size_t t)
{
    return hn::ShiftRight<8>(t % 2 == 0 ? hn::ShiftLeft<8>(pair) : pair);
}

//! |a - b| of the low bytes plus that of the high ones. Each fits an unsigned byte.
HWY_INLINE Vector<int16_t> distance(Vector<int8_t> a, Vector<int8_t> b)
{
    const auto both = hn::BitCast(tag<uint16_t>, hn::Sub(hn::Max(a, b), hn::Min(a, b)));
    return hn::BitCast(tag<int16_t>,
                       hn::Add(hn::And(both, all<uint16_t>(0xFF)), hn::ShiftRight<8>(both)));
}

//! Two stages are left, on 16 pairs. Only the four values that hold the peak are widened.
HWY_INLINE Decision<int16_t> last_two_stages(const int16_t* pairs)
{
    auto best_size = all<int16_t>(0);
    auto best_index = best_size;
    Vector<int16_t> best[2] = { load(pairs, 0), load(pairs, 1) };
    REEDMULLER_UNROLL
    for (int i = 0; i < 16; i += 2) {
        const auto a = hn::BitCast(tag<int8_t>, load(pairs, i));
        const auto b = hn::BitCast(tag<int8_t>, load(pairs, i + 1));
        const auto size = hn::Max(distance(a, b), distance(a, hn::Neg(b)));
        if (i > 0) {
            const auto better = hn::Gt(size, best_size);
            best_index = hn::IfThenElse(better, all<int16_t>(2 * i), best_index);
            best[0] = hn::IfThenElse(better, load(pairs, i), best[0]);
            best[1] = hn::IfThenElse(better, load(pairs, i + 1), best[1]);
        }
        best_size = i > 0 ? hn::Max(size, best_size) : size;
    }
    const auto widened = [&best](int t) HWY_ATTR { return byte_of(best[t / 2], t); };
    const Decision<int16_t> within = last_pass<2, int16_t>(widened, 2);
    return { hn::Add(best_index, within.index), within.first_symbol };
}

//! decide_first_order() for size >= 4, where source(t) has values t and t + 1 as bytes.
template <int size, typename Source>
HWY_INLINE Decision<int16_t> decide_paired(const Source& source, int16_t* scratch)
{
    constexpr int stride = 1 << (size - 3);
    Vector<int8_t> x[8];
    const auto transform_top = [&](int start) HWY_ATTR {
        REEDMULLER_UNROLL
        for (int i = 0; i < 8; i++) {
            x[i] = source(start + i * stride);
        }
        butterflies<3, 0>(x);
    };
    if constexpr (size == 4) {
        // Only the last stage is left, so a pair need not be widened unless it wins.
        transform_top(0);
        const auto zero = all<int16_t>(0);
        auto best_size = zero;
        auto best_pair = zero;
        REEDMULLER_UNROLL
        for (int i = 0; i < 8; i++) {
            // The multiply adds both magnitudes in the high byte, above the tie-breaking index.
            const auto sizes = hn::BitCast(tag<uint16_t>, hn::Abs(x[i]));
            const auto total =
                hn::And(hn::Mul(sizes, all<uint16_t>(0x0101)), all<uint16_t>(0xFF00));
            const auto key =
                hn::BitCast(tag<int16_t>, hn::Xor(total, all<uint16_t>(0x8000 + 14 - 2 * i)));
            const auto pair = hn::BitCast(tag<int16_t>, x[i]);
            best_pair = i == 0 ? pair : hn::IfThenElse(hn::Gt(key, best_size), pair, best_pair);
            best_size = i == 0 ? key : hn::Max(key, best_size);
        }
        return last_stage<int16_t>(hn::AndNot(best_size, all<int16_t>(14)), byte_of(best_pair, 0),
                                   byte_of(best_pair, 1));
    } else {
        for (int start = 0; start < stride; start += 2) {
            transform_top(start);
            REEDMULLER_UNROLL
            for (int i = 0; i < 8; i++) {
                store(hn::BitCast(tag<int16_t>, x[i]), scratch, (start + i * stride) / 2);
            }
        }
        if constexpr (size == 5) {
            return last_two_stages(scratch);
        }
        const auto widened = [scratch](size_t t)
                                 HWY_ATTR { return byte_of(load(scratch, t / 2), t); };
        return last_pass<size - 3, int16_t>(widened, size);
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
