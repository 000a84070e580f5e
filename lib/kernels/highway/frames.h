// SPDX-License-Identifier: GPL-3.0-or-later
//
// Moves values between frames and lanes. Square tiles of 16 bytes a side are transposed, one in
// each 16-byte block of a register, since shuffles within a block are quick on every target.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

template <typename T>
constexpr int tile = 16 / sizeof(T);

/*!
 * Write a value's row and then its lane as one binary number. Interleaving the first half of the
 * rows with the second moves that number's top bit to the bottom. After log2(tile) such rounds, row
 * and lane have changed places.
 */
template <typename T, int rounds = floor_log2(tile<T>)>
HWY_INLINE void transpose_tiles(Vector<T>* x)
{
    if constexpr (rounds > 0) {
        constexpr int half = tile<T> / 2;
        Vector<T> mixed[tile<T>];
        REEDMULLER_UNROLL
        for (int i = 0; i < half; i++) {
            mixed[2 * i] = hn::InterleaveLower(tag<T>, x[i], x[half + i]);
            mixed[2 * i + 1] = hn::InterleaveUpper(tag<T>, x[i], x[half + i]);
        }
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<T>; i++) {
            x[i] = mixed[i];
        }
        transpose_tiles<T, rounds - 1>(x);
    }
}

//! Block k gets the values of frames[k * stride] from position z on.
template <size_t stride, typename T, typename D>
HWY_INLINE hn::Vec<D> load_blocks(D d, const T* const* frames, size_t z)
{
    constexpr size_t blocks = hn::MaxLanes(D()) / tile<T>;
    if constexpr (blocks == 1) {
        return hn::LoadU(d, frames[0] + z);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, load_blocks<stride>(half, frames + blocks / 2 * stride, z),
                           load_blocks<stride>(half, frames, z));
    }
}

template <size_t stride, typename T, typename D>
HWY_INLINE void store_blocks(hn::Vec<D> x, D d, T* const* frames, size_t z)
{
    constexpr size_t blocks = hn::MaxLanes(D()) / tile<T>;
    if constexpr (blocks == 1) {
        hn::StoreU(x, d, frames[0] + z);
    } else {
        const hn::Half<D> half;
        store_blocks<stride>(hn::LowerHalf(half, x), half, frames, z);
        store_blocks<stride>(hn::UpperHalf(half, x), half, frames + blocks / 2 * stride, z);
    }
}

/*!
 * n is at least tile<Value>. Frames of 16 bits may go to byte lanes: two frames then travel
 * together in the two bytes of a value.
 */
template <typename Value, typename T>
HWY_INLINE void frames_to_rows(const Value* const* frames, size_t n, T* rows)
{
    for (size_t z = 0; z < n; z += tile<Value>) {
        Vector<Value> x[tile<Value>];
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<Value>; i++) {
            if constexpr (std::is_same_v<Value, T>) {
                x[i] = load_blocks<tile<T>>(tag<Value>, frames + i, z);
            } else {
                x[i] = as<Value>(narrowed(load_blocks<tile<T>>(tag<Value>, frames + 2 * i, z),
                                          load_blocks<tile<T>>(tag<Value>, frames + 2 * i + 1, z)));
            }
        }
        transpose_tiles<Value>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<Value>; i++) {
            store(as<T>(x[i]), rows, z + i);
        }
    }
}

template <typename T, typename Value>
HWY_INLINE void rows_to_frames(const T* rows, size_t n, Value* const* frames)
{
    for (size_t z = 0; z < n; z += tile<Value>) {
        Vector<Value> x[tile<Value>];
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<Value>; i++) {
            x[i] = as<Value>(load(rows, z + i));
        }
        transpose_tiles<Value>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<Value>; i++) {
            if constexpr (std::is_same_v<Value, T>) {
                store_blocks<tile<T>>(x[i], tag<Value>, frames + i, z);
            } else {
                store_blocks<tile<T>>(widened(as<T>(x[i]), 0), tag<Value>, frames + 2 * i, z);
                store_blocks<tile<T>>(widened(as<T>(x[i]), 1), tag<Value>, frames + 2 * i + 1, z);
            }
        }
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
