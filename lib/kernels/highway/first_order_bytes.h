// SPDX-License-Identifier: GPL-3.0-or-later
//
// First-order decoding in byte lanes. Three Hadamard stages of five-bit words reach 120, which fits
// a byte. Transforms of 16 and 32 points find their peak exactly without widening, and longer ones
// widen after those three stages.
#pragma once

#include "kernels/highway/first_order_decoding.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! Row i holds 2 i in every lane. Loading such a row is cheaper than making it.
HWY_INLINE const int8_t* even_numbers()
{
    alignas(64) static constexpr auto rows = [] {
        std::array<int8_t, 16 * row_bytes> values{};
        for (size_t i = 0; i < values.size(); i++) {
            values[i] = static_cast<int8_t>(i / row_bytes * 2);
        }
        return values;
    }();
    const int8_t* first = rows.data();
    REEDMULLER_OPAQUE(first);
    return first;
}

//! The top three stages, on the eight values from `start` that lie `stride` apart.
template <typename Source>
HWY_INLINE void transform_eight(const Source& source, int start, int stride, Bytes* x)
{
    REEDMULLER_UNROLL
    for (int i = 0; i < 8; i++) {
        x[i] = source(start + i * stride);
    }
    butterflies<3, 0>(x);
}

/*!
 * The better of entries a + b and a - b has the size |a| + |b|. Two first-order words agree in half
 * their positions, so the sizes of two entries add up to at most twice eight values, which is 240.
 * Only the peak can therefore exceed 120, and saturating it at 127 changes no comparison.
 */
template <typename Source>
HWY_INLINE Decision<int8_t> decide_16_bytes(const Source& source, int8_t* scratch)
{
    Bytes x[8];
    transform_eight(source, 0, 2, x);
    REEDMULLER_UNROLL
    for (int i = 0; i < 8; i++) {
        store(x[i], scratch, i);
    }
    REEDMULLER_OPAQUE(scratch);
    transform_eight(source, 1, 2, x);

    const int8_t* numbers = even_numbers();
    Bytes index = all<int8_t>(0);
    Bytes best_a = load(scratch, 0);
    Bytes best_b = x[0];
    Bytes best = hn::SaturatedAdd(hn::Abs(best_a), hn::Abs(best_b));
    REEDMULLER_UNROLL
    for (int i = 1; i < 8; i++) {
        const Bytes a = pinned(load(scratch, i));
        const Bytes size = hn::SaturatedAdd(hn::Abs(a), hn::Abs(x[i]));
        const auto better = hn::Gt(size, best);
        best = hn::Max(size, best);
        index = pinned(hn::IfThenElse(better, load(numbers, i), index));
        best_a = pinned(hn::IfThenElse(better, a, best_a));
        best_b = pinned(hn::IfThenElse(better, x[i], best_b));
    }
    return last_stage<int8_t>(index, best_a, best_b);
}

//! |a - b|, which fits a byte with no sign.
HWY_INLINE Vector<uint8_t> distance(Bytes a, Bytes b)
{
    return as<uint8_t>(hn::Sub(hn::Max(a, b), hn::Min(a, b)));
}

/*!
 * Half the size of the best entry of a four-point transform, rounded up. Its rows are the sign
 * patterns of even parity, so that size is the sum of the magnitudes, less twice the smallest if
 * the signs have odd parity.
 */
HWY_INLINE Vector<uint8_t> half_peak_of_four(const Bytes* x)
{
    const Bytes sizes[4] = { hn::Abs(x[0]), hn::Abs(x[1]), hn::Abs(x[2]), hn::Abs(x[3]) };
    const Bytes smallest = hn::Min(hn::Min(sizes[0], sizes[1]), hn::Min(sizes[2], sizes[3]));
    const Bytes signs = hn::Xor(hn::Xor(x[0], x[1]), hn::Xor(x[2], x[3]));
    const auto half_sum = hn::AverageRound(as<uint8_t>(hn::Add(sizes[0], sizes[1])),
                                           as<uint8_t>(hn::Add(sizes[2], sizes[3])));
    return hn::Sub(half_sum,
                   as<uint8_t>(hn::IfThenElseZero(hn::Lt(signs, all<int8_t>(0)), smallest)));
}

/*!
 * An entry can reach 480, but half of that fits a byte with no sign. Negating a value changes a sum
 * by an even number, so the entries are all odd or all even, and halving keeps their order.
 */
template <typename Source>
HWY_INLINE Decision<int8_t> decide_32_bytes(const Source& source, int8_t* scratch)
{
    first_pass<3>(source, 5, scratch);
    REEDMULLER_OPAQUE(scratch);

    const int8_t* numbers = even_numbers();
    Bytes index = all<int8_t>(0);
    Bytes best[4] = { load(scratch, 0), load(scratch, 1), load(scratch, 2), load(scratch, 3) };
    auto peak = half_peak_of_four(best);
    REEDMULLER_UNROLL
    for (int i = 4; i < 32; i += 4) {
        Bytes x[4];
        REEDMULLER_UNROLL
        for (int j = 0; j < 4; j++) {
            x[j] = pinned(load(scratch, i + j));
        }
        const auto higher = hn::Max(peak, half_peak_of_four(x));
        const auto kept = hn::RebindMask(tag<int8_t>, hn::Eq(higher, peak));
        peak = higher;
        index = pinned(hn::IfThenElse(kept, index, load(numbers, i / 2)));
        REEDMULLER_UNROLL
        for (int j = 0; j < 4; j++) {
            best[j] = pinned(hn::IfThenElse(kept, best[j], x[j]));
        }
    }
    // The first two of the four entries add best[2] and best[3]; the others subtract them.
    const Bytes negated[2] = { hn::Neg(best[2]), hn::Neg(best[3]) };
    const auto first_peak =
        hn::AverageRound(distance(best[0], negated[0]), distance(best[1], negated[1]));
    const auto first = hn::RebindMask(tag<int8_t>, hn::Eq(first_peak, peak));
    return last_stage<int8_t>(
        hn::Add(index, hn::IfThenZeroElse(first, all<int8_t>(2))),
        hn::SaturatedAdd(best[0], hn::IfThenElse(first, best[2], negated[0])),
        hn::SaturatedAdd(best[1], hn::IfThenElse(first, best[3], negated[1])));
}

//! Three stages in bytes, and the rest in 16 bits: first for the even lanes, then for the odd ones.
template <int m, typename Source>
HWY_INLINE Decision<int8_t> decide_widening(const Source& source, int8_t* scratch)
{
    first_pass<3>(source, m, scratch);
    const auto even = last_pass<m - 3, int16_t>(
                          [scratch](size_t t) HWY_ATTR { return widened(load(scratch, t), 0); }, m)
                          .decision();
    const auto odd = last_pass<m - 3, int16_t>(
                         [scratch](size_t t) HWY_ATTR { return widened(load(scratch, t), 1); }, m)
                         .decision();
    return { narrowed(even.index, odd.index), narrowed(even.first_symbol, odd.first_symbol) };
}

/*!
 * decide_first_order() for bytes. The source's values may all be lowered by min_sum_offset. A
 * difference cancels that, and two stages of sums turn it into 256, which a byte drops.
 */
template <int size, typename Source>
HWY_INLINE Decision<int8_t> decide_first_order(const Source& source, int /*m*/, int8_t* scratch)
{
    static_assert(largest_specialised + 1 == largest_byte_log_size - 1);
    if constexpr (size == 3) {
        return last_pass<size, int8_t>(source, size).decision();
    } else if constexpr (size == 4) {
        return decide_16_bytes(source, scratch);
    } else if constexpr (size == 5) {
        return decide_32_bytes(source, scratch);
    } else {
        return decide_widening < size == 0 ? largest_specialised + 1 : size > (source, scratch);
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
