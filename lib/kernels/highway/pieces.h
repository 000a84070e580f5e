// SPDX-License-Identifier: GPL-3.0-or-later
//
// Words as bits. A *piece* is as many neighbouring positions of a word as a lane has bits, the
// first one lowest, so a row of pieces stands for 16 or 32 rows of symbols.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

template <typename T>
using Piece = hwy::MakeUnsigned<T>;

template <typename T>
using Pieces = Vector<Piece<T>>;

template <typename T>
constexpr int piece_bits = 8 * sizeof(T);

template <typename T, typename Mask>
HWY_INLINE auto for_pieces(Mask mask)
{
    return hn::RebindMask(tag<Piece<T>>, mask);
}

//! Moves one of each piece's bits to where a number has its sign.
template <typename T>
HWY_INLINE Pieces<T> bit_on_top(Pieces<T> bits, int bit)
{
    return hn::ShiftLeftSame(bits, piece_bits<T> - 1 - bit);
}

//! a - b where the top bit of `sign` is set, and otherwise a + b.
template <typename T>
HWY_INLINE Vector<T> add_with_sign(Vector<T> a, Vector<T> b, Pieces<T> sign)
{
    if constexpr (std::is_integral_v<T>) {
        return hn::IfThenElse(hn::Lt(as<T>(sign), all<T>(0)), hn::Sub(a, b), hn::Add(a, b));
    } else {
        return hn::Add(a, hn::Xor(b, hn::And(as<T>(sign), hn::SignBit(tag<T>))));
    }
}

//! Writes a word's n >= 8 symbols.
template <typename T>
HWY_INLINE void write_symbols(const Piece<T>* pieces, int n, T* word)
{
    for (int first = 0; first < n; first += 8) {
        const auto bits =
            hn::ShiftRightSame(load(pieces, first / piece_bits<T>), first % piece_bits<T>);
        REEDMULLER_UNROLL
        for (int i = 0; i < 8; i++) {
            const auto set = hn::RebindMask(tag<T>, hn::TestBit(bits, all<Piece<T>>(1 << i)));
            store(hn::IfThenElse(set, all<T>(-1), all<T>(1)), word, first + i);
        }
    }
}

//! LaneKernels::score() for n >= 8, on the word whose position z has the top bit of sign_at(z).
template <typename T, typename Signs>
HWY_INLINE void
write_score(const T* x, int n, const Signs& sign_at, T* correlations, uint64_t* packed)
{
    if (n < 64) {
        std::fill_n(packed, width<T>, 0);
    }
    const int length = std::min(n, piece_bits<T>);
    const size_t word_bytes = std::max(n, 64) / 8;
    // Taking turns shortens the chain of dependent adds.
    Vector<T> sums[4] = { all<T>(0), all<T>(0), all<T>(0), all<T>(0) };
    for (int start = 0; start < n; start += length) {
        auto bits = all<Piece<T>>(0);
        for (size_t first = start, end = start + length; first < end; first += 8) {
            auto octet = all<Piece<T>>(0);
            REEDMULLER_UNROLL
            for (int i = 0; i < 8; i++) {
                const auto sign = hn::And(sign_at(first + i), as<Piece<T>>(hn::SignBit(tag<T>)));
                sums[i % 4] = add_with_sign<T>(sums[i % 4], load(x, first + i), sign);
                octet = hn::Or(octet, hn::ShiftRightSame(sign, 7 - i));
            }
            bits = hn::Or(hn::ShiftRight<8>(bits), octet);
        }
        HWY_ALIGN Piece<T> pieces[width<T>];
        store(hn::ShiftRightSame(bits, piece_bits<T> - length), pieces, 0);
        for (int lane = 0; lane < width<T>; lane++) {
            std::memcpy(reinterpret_cast<char*>(packed) + lane * word_bytes + start / 8,
                        pieces + lane, sizeof(Piece<T>));
        }
    }
    store(hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3])), correlations, 0);
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
