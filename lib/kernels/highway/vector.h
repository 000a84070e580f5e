// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/bits.h"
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

template <typename V>
HWY_INLINE V min_sum(V a, V b)
{
    return hn::Max(hn::Min(a, b), hn::Neg(hn::Max(a, b)));
}

template <typename V>
HWY_INLINE V bounded(V x, V limit)
{
    return hn::Min(hn::Max(x, hn::Neg(limit)), limit);
}

//! XOR with this turns +1 into -1 and back.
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

//! x >> 1 on whole numbers.
template <typename T>
HWY_INLINE Vector<T> halved(Vector<T> x)
{
    if constexpr (std::is_integral_v<T>) {
        return hn::ShiftRight<1>(x);
    } else {
        return hn::Floor(hn::Mul(x, all(0.5F)));
    }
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
    if constexpr (how != Merge::store) {
        x = hn::Add(x, load_at(rows, bytes));
    }
    if constexpr (how == Merge::average) {
        x = halved<T>(x);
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
