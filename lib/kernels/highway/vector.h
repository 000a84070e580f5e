// SPDX-License-Identifier: GPL-3.0-or-later
//
// Short names for what the fused kernels ask of Highway. A row is one register.
// ../projection_kernels.h defines row, lane, symbol, column and decision.
#pragma once

#include "common/bits.h"
#include "kernels/lane_kernels.h"

#include <hwy/highway.h>

#include <array>
#include <cstring>
#include <type_traits>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

//! One row in one register.
template <typename T>
using Vector = hn::Vec<hn::ScalableTag<T>>;

template <typename T>
constexpr hn::ScalableTag<T> tag;

template <typename T>
constexpr int width = static_cast<int>(hn::MaxLanes(hn::ScalableTag<T>()));

//! The same for every T.
constexpr size_t row_bytes = width<uint8_t>;

template <typename T>
constexpr bool is_byte = std::is_same_v<T, int8_t>;

using Bytes = Vector<int8_t>;

//! The same bits in lanes of another type.
template <typename T, typename V>
HWY_INLINE Vector<T> as(V x)
{
    return hn::BitCast(tag<T>, x);
}

template <typename T>
HWY_INLINE Vector<T> load_at(const T* rows, size_t bytes)
{
    return hn::Load(tag<T>,
                    reinterpret_cast<const T*>(reinterpret_cast<const char*>(rows) + bytes));
}

template <typename T>
HWY_INLINE void store_at(Vector<T> x, T* rows, size_t bytes)
{
    hn::Store(x, tag<T>, reinterpret_cast<T*>(reinterpret_cast<char*>(rows) + bytes));
}

template <typename T>
HWY_INLINE Vector<T> load(const T* rows, size_t row)
{
    return load_at(rows, row * row_bytes);
}

template <typename T>
HWY_INLINE void store(Vector<T> x, T* rows, size_t row)
{
    store_at(x, rows, row * row_bytes);
}

template <typename T>
HWY_INLINE Vector<T> all(T value)
{
    return hn::Set(tag<T>, value);
}

//! x, computed here and now. Left alone, compilers regroup sums and run out of registers.
template <typename V>
HWY_INLINE V pinned(V x)
{
    REEDMULLER_PIN_VECTOR(x.raw);
    return x;
}

template <typename V>
HWY_INLINE V bounded(V x, V limit)
{
    return hn::Min(hn::Max(x, hn::Neg(limit)), limit);
}

//! A *flip*: XOR with this turns +1 into -1 and back. So XOR with a row that has it in some lanes,
//! and zeros in the others, negates the symbols of just those lanes.
template <typename T>
HWY_INLINE Vector<T> flip_bits()
{
    return hn::Xor(all<T>(1), all<T>(-1));
}

//! The hard decision as +1 or -1. Minus zero is bit 0, like zero.
template <typename T>
HWY_INLINE Vector<T> symbol(Vector<T> x)
{
    return hn::Xor(all<T>(1), hn::IfThenElseZero(hn::Lt(x, all<T>(0)), flip_bits<T>()));
}

//! Whether times() is one instruction.
template <typename T>
constexpr bool multiplies_quickly =
    !is_byte<T> || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || HWY_ARCH_ARM_A64;

//! x times symbols of +1, -1 or 0. `voters` has its zeros in the same lanes as `symbols`.
template <typename T>
HWY_INLINE Vector<T> times(Vector<T> x, Vector<T> symbols, [[maybe_unused]] Vector<T> voters)
{
    if constexpr (!is_byte<T>) {
        return hn::Mul(x, symbols);
    } else {
        // Highway 1.0 has no product of bytes, which most targets can do in one instruction.
#if HWY_TARGET == HWY_AVX2
        return Bytes{ _mm256_sign_epi8(x.raw, symbols.raw) };
#elif HWY_TARGET == HWY_SSE4
        return Bytes{ _mm_sign_epi8(x.raw, symbols.raw) };
#elif HWY_ARCH_ARM_A64
        return Bytes(vmulq_s8(x.raw, symbols.raw));
#else
        const Bytes kept = hn::IfThenZeroElse(hn::Eq(voters, all<T>(0)), x);
        return hn::IfNegativeThenElse(symbols, hn::Neg(kept), kept);
#endif
    }
}

template <typename T>
HWY_INLINE Vector<T> times(Vector<T> x, Vector<T> symbols)
{
    return times<T>(x, symbols, symbols);
}

/*!
 * A value as a divider tree's nodes take and give it. This is its own inverse.
 *
 * For bytes the CPU has only an average of numbers with no sign, which rounds up. XOR with 127
 * makes x the unsigned 127 - x, and rounding up the average of 127 - a and 127 - b gives 127 less
 * the average of a and b rounded down.
 */
template <typename T>
HWY_INLINE Vector<T> tree_form(Vector<T> x)
{
    if constexpr (is_byte<T>) {
        return hn::Xor(x, all<T>(INT8_MAX));
    } else {
        return x;
    }
}

//! (a + b) >> 1 on whole numbers, in tree_form().
template <typename T>
HWY_INLINE Vector<T> tree_node(Vector<T> a, Vector<T> b)
{
    if constexpr (is_byte<T>) {
        return as<T>(hn::AverageRound(as<uint8_t>(a), as<uint8_t>(b)));
    } else if constexpr (std::is_integral_v<T>) {
        return hn::ShiftRight<1>(hn::Add(a, b));
    } else {
        return hn::Floor(hn::Mul(hn::Add(a, b), all(0.5F)));
    }
}

//! The even (half 0) or odd (half 1) lanes of x in 16 bits.
HWY_INLINE Vector<int16_t> widened(Bytes x, size_t half)
{
    return hn::ShiftRight<8>(half == 0 ? hn::ShiftLeft<8>(as<int16_t>(x)) : as<int16_t>(x));
}

//! Undoes widened().
HWY_INLINE Bytes narrowed(Vector<int16_t> even, Vector<int16_t> odd)
{
    return as<int8_t>(hn::Or(hn::And(even, all<int16_t>(0xFF)), hn::ShiftLeft<8>(odd)));
}

//! Calls step(i) for each i below `count`. Rows come in short runs, so it unrolls by hand.
template <typename Step>
HWY_INLINE void for_each_row(size_t count, const Step& step)
{
    const size_t blocks_end = count - count % 8;
    for (size_t i = 0; i != blocks_end; i += 8) {
        REEDMULLER_UNROLL
        for (size_t j = 0; j < 8; j++) {
            step(i + j);
        }
    }
    REEDMULLER_DO_NOT_UNROLL
    for (size_t i = 0; i < count % 8; i++) {
        step(blocks_end + i);
    }
}

template <Merge how, typename T>
HWY_INLINE void merge_at(Vector<T> x, T* rows, size_t bytes)
{
    if constexpr (how == Merge::add) {
        x = hn::Add(x, load_at(rows, bytes));
    } else if constexpr (how == Merge::average) {
        x = tree_form<T>(tree_node<T>(tree_form<T>(x), tree_form<T>(load_at(rows, bytes))));
    }
    store_at(x, rows, bytes);
}

//! Calls step with `how` as a compile-time constant.
template <typename Step>
HWY_INLINE void with_merge(Merge how, const Step& step)
{
    if (how == Merge::add) {
        step(std::integral_constant<Merge, Merge::add>());
    } else if (how == Merge::store) {
        step(std::integral_constant<Merge, Merge::store>());
    } else {
        step(std::integral_constant<Merge, Merge::average>());
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
