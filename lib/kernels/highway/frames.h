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

//! Each round rotates the bits of (row, lane) by one.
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

//! Block k gets the values of frames[k * tile] from position z on.
template <typename T, typename D>
HWY_INLINE hn::Vec<D> load_blocks(D d, const T* const* frames, size_t z)
{
    if constexpr (hn::MaxLanes(D()) == tile<T>) {
        return hn::LoadU(d, frames[0] + z);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, load_blocks(half, frames + hn::MaxLanes(half), z),
                           load_blocks(half, frames, z));
    }
}

template <typename T, typename D>
HWY_INLINE void store_blocks(hn::Vec<D> x, D d, T* const* frames, size_t z)
{
    if constexpr (hn::MaxLanes(D()) == tile<T>) {
        hn::StoreU(x, d, frames[0] + z);
    } else {
        const hn::Half<D> half;
        store_blocks(hn::LowerHalf(half, x), half, frames, z);
        store_blocks(hn::UpperHalf(half, x), half, frames + hn::MaxLanes(half), z);
    }
}

//! n is at least tile<T>.
template <typename T>
HWY_INLINE void frames_to_rows(const T* const* frames, size_t n, T* rows)
{
    for (size_t z = 0; z < n; z += tile<T>) {
        Vector<T> x[tile<T>];
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<T>; i++) {
            x[i] = load_blocks(tag<T>, frames + i, z);
        }
        transpose_tiles<T>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<T>; i++) {
            store(x[i], rows, z + i);
        }
    }
}

template <typename T>
HWY_INLINE void rows_to_frames(const T* rows, size_t n, T* const* frames)
{
    for (size_t z = 0; z < n; z += tile<T>) {
        Vector<T> x[tile<T>];
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<T>; i++) {
            x[i] = load(rows, z + i);
        }
        transpose_tiles<T>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < tile<T>; i++) {
            store_blocks(x[i], tag<T>, frames + i, z);
        }
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
