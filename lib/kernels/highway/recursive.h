// SPDX-License-Identifier: GPL-3.0-or-later
//
// The recursive decoder of decoders/lanes/recursive.h, fused. Its steps are so short that loads and
// stores would cost more than the arithmetic. So words travel as bits, and the lowest levels, whose
// sizes are fixed when compiling, keep their values in registers.
#pragma once

#include "kernels/highway/first_order_decoding.h"
#include "kernels/highway/min_sum.h"
#include "kernels/highway/pieces.h"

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
    // An even number of symbols XOR to zero, or to flip_bits() if their parity is odd. The first of
    // the weakest positions takes that flip, and clears it for the others.
    for_each_row(1 << m, [&](size_t z) HWY_ATTR {
        const V value = load(x, z);
        const V flip = hn::IfThenElseZero(hn::Eq(hn::Abs(value), weakest), odd);
        odd = hn::Xor(odd, flip);
        store(hn::Xor(symbol<T>(value), flip), word, z);
    });
}

//! The same as bits, a piece at a time.
template <typename T>
struct ParitySearch {
    //! The hard decision on source(0 .. size - 1).
    template <int size, typename Source>
    HWY_INLINE Pieces<T> offer(const Source& source)
    {
        auto bits = all<Piece<T>>(0);
        // Pinned, since doubling it is quicker than making each constant.
        auto bit = pinned(all<Piece<T>>(1));
        REEDMULLER_UNROLL
        for (int t = 0; t < size; t++, bit = hn::Add(bit, bit)) {
            const Vector<T> value = source(t);
            bits = hn::IfThenElse(for_pieces<T>(hn::Lt(value, all<T>(0))), hn::Or(bits, bit), bits);
            weakest_bit =
                hn::IfThenElse(for_pieces<T>(hn::Lt(hn::Abs(value), weakest)), bit, weakest_bit);
            weakest = hn::Min(weakest, hn::Abs(value));
        }
        folded = hn::Xor(folded, bits);
        return bits;
    }

    //! The first of the weakest positions, as a bit of its piece, where the weight is odd. Else 0.
    template <int size>
    HWY_INLINE Pieces<T> flip() const
    {
        auto odd = folded;
        REEDMULLER_UNROLL
        for (int shift = size / 2; shift > 0; shift /= 2) {
            odd = hn::Xor(odd, hn::ShiftRightSame(odd, shift));
        }
        return hn::IfThenElseZero(hn::TestBit(odd, all<Piece<T>>(1)), weakest_bit);
    }

    Vector<T> weakest;
    Pieces<T> weakest_bit;
    //! The XOR of the pieces so far.
    Pieces<T> folded;
};

template <typename T>
HWY_INLINE ParitySearch<T> start_parity_search()
{
    return { all(hwy::HighestValue<T>()), all<Piece<T>>(1), all<Piece<T>>(0) };
}

//! A first-order word is the XOR of these, one for each set bit of its index, and perhaps inverted.
//! For each bit of a position's number, they are the positions of a piece that have it.
constexpr uint32_t positions_with_bit[] = { 0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00,
                                            0xFFFF0000 };

//! The first 2^m positions, which fit one piece, of the first-order word that a search has found.
template <int m, typename T>
HWY_INLINE Pieces<T> first_order_piece(const PeakSearch<T>& peak)
{
    const auto where = [](auto mask, uint32_t positions) HWY_ATTR {
        const uint32_t in_word = ~uint32_t{ 0 } >> (32 - (1 << m));
        return hn::IfThenElseZero(for_pieces<T>(mask), all<Piece<T>>(positions & in_word));
    };
    const auto index = as<Piece<T>>(whole_index<T>(peak.index));
    auto bits = all<Piece<T>>(0);
    REEDMULLER_UNROLL
    for (int bit = 1; bit < m; bit++) {
        bits = hn::Xor(bits,
                       where(hn::TestBit(index, all<Piece<T>>(1 << bit)), positions_with_bit[bit]));
    }
    // As last_stage() does, but with nothing waiting for the choice between the two entries.
    const Vector<T> sum = hn::Add(peak.best_a, peak.best_b);
    const Vector<T> difference = hn::Sub(peak.best_a, peak.best_b);
    const auto odd = hn::Gt(hn::Abs(difference), hn::Abs(sum));
    const auto inverted =
        hn::IfThenElse(for_pieces<T>(odd), where(hn::Lt(difference, all<T>(0)), ~0U),
                       where(hn::Lt(sum, all<T>(0)), ~0U));
    return hn::Xor(hn::Xor(bits, where(odd, positions_with_bit[0])), inverted);
}

//! The word of RM(m, r) for source(0 .. 2^m - 1), where that fits one piece and 0 < r < m.
template <int m, int r, typename T, typename Source>
HWY_INLINE Pieces<T> decode_piece(const Source& source)
{
    if constexpr (r == m - 1) {
        ParitySearch<T> search = start_parity_search<T>();
        const Pieces<T> bits = search.template offer<1 << m>(source);
        return hn::Xor(bits, search.template flip<1 << m>());
    } else if constexpr (r == 1) {
        return first_order_piece<m>(last_pass<m, T>(source, m));
    } else {
        constexpr int half = 1 << (m - 1);
        Vector<T> values[half];
        const auto of_half = [&values](int t) HWY_ATTR { return values[t]; };
        REEDMULLER_UNROLL
        for (int t = 0; t < half; t++) {
            values[t] = min_sum(source(t), source(half + t));
        }
        const Pieces<T> v = decode_piece<m - 1, r - 1, T>(of_half);
        REEDMULLER_UNROLL
        for (int t = 0; t < half; t++) {
            values[t] = add_with_sign<T>(source(t), source(half + t), bit_on_top<T>(v, t));
        }
        const Pieces<T> u = decode_piece<m - 1, r, T>(of_half);
        return hn::Or(u, hn::ShiftLeft<half>(hn::Xor(u, v)));
    }
}

//! For 1 < r < m - 1, and log sizes up to the constructor's.
template <typename T>
class FusedRecursion
{
public:
    explicit FusedRecursion(int m)
        : d_halves(size_t{ 2 } << m, width<T>), d_pieces(ceil_div(1 << m, piece_bits<T>), width<T>)
    {
    }

    //! The pieces of x's word, which last until the next call.
    const Piece<T>* decode(const T* x, int m, int r)
    {
        decode(x, m, r, d_pieces[0]);
        return d_pieces[0];
    }

    //! The same for the vector whose row t is row source[t] of x.
    HWY_NOINLINE HWY_FLATTEN const Piece<T>*
    decode_permuted(const T* x, const uint16_t* source, int m, int r)
    {
        const auto permuted = [=](size_t t) HWY_ATTR { return load(x, source[t]); };
        if (m > piece_log_size) {
            split(permuted, m, r, d_pieces[0]);
            return d_pieces[0];
        }
        T* values = d_halves[1 << m];
        for_each_row(1 << m, [=](size_t t) HWY_ATTR { store(permuted(t), values, t); });
        return decode(values, m, r);
    }

private:
    static constexpr int piece_log_size = floor_log2(piece_bits<T>);

    HWY_NOINLINE HWY_FLATTEN void decode(const T* x, int m, int r, Piece<T>* word)
    {
        const auto source = [x](size_t t) HWY_ATTR { return load(x, t); };
        if (r == 1) {
            decode_first_order(source, m, word);
        } else if (r == m - 1) {
            decode_parity(x, m, word);
        } else if (m > piece_log_size) {
            split(source, m, r, word);
        } else if (m == 4) {
            store(decode_piece<4, 2, T>(source), word, 0);
        } else if constexpr (piece_log_size == 5) {
            store(r == 2 ? decode_piece<5, 2, T>(source) : decode_piece<5, 3, T>(source), word, 0);
        }
    }

    template <typename Source>
    HWY_INLINE void split(const Source& source, int m, int r, Piece<T>* word)
    {
        const size_t half = size_t{ 1 } << (m - 1);
        const size_t pieces = half / piece_bits<T>;
        T* values = d_halves[half];
        Piece<T>* v = word + pieces * width<T>;
        for_each_row(half, [=](size_t t) HWY_ATTR {
            store(min_sum(source(t), source(half + t)), values, t);
        });
        decode(values, m - 1, r - 1, v);
        for (size_t first = 0; first < half; first += piece_bits<T>) {
            const auto bits = load(v, first / piece_bits<T>);
            REEDMULLER_UNROLL
            for (int i = 0; i < piece_bits<T>; i++) {
                const size_t t = first + i;
                store(add_with_sign<T>(source(t), source(half + t), bit_on_top<T>(bits, i)), values,
                      t);
            }
        }
        decode(values, m - 1, r, word);
        for (size_t i = 0; i < pieces; i++) {
            store(hn::Xor(load(word, i), load(v, i)), v, i);
        }
    }

    template <typename Source>
    HWY_INLINE void decode_first_order(const Source& source, int m, Piece<T>* word)
    {
        with_log_size<piece_log_size>(m, [&](auto size) HWY_ATTR {
            // The levels below this one would use the first 2^m rows, and there are none.
            const PeakSearch<T> peak = transform_to_peak<size>(source, m, d_halves[0]);
            store(first_order_piece<piece_log_size>(peak), word, 0);
            const auto index = as<Piece<T>>(whole_index<T>(peak.index));
            for (int count = 1; count << piece_log_size < 1 << m; count *= 2) {
                const auto inverted = hn::TestBit(index, all<Piece<T>>(count << piece_log_size));
                for (int i = 0; i < count; i++) {
                    store(hn::Xor(load(word, i), hn::VecFromMask(tag<Piece<T>>, inverted)), word,
                          count + i);
                }
            }
        });
    }

    HWY_INLINE void decode_parity(const T* x, int m, Piece<T>* word)
    {
        const int pieces = 1 << (m - piece_log_size);
        ParitySearch<T> search = start_parity_search<T>();
        auto weakest_piece = all<Piece<T>>(0);
        for (int i = 0; i < pieces; i++, x += piece_bits<T> * width<T>) {
            const Vector<T> before = search.weakest;
            store(search.template offer<piece_bits<T>>([x](int t) HWY_ATTR { return load(x, t); }),
                  word, i);
            weakest_piece = hn::IfThenElse(for_pieces<T>(hn::Lt(search.weakest, before)),
                                           all<Piece<T>>(i), weakest_piece);
        }
        const Pieces<T> flip = search.template flip<piece_bits<T>>();
        for (int i = 0; i < pieces; i++) {
            const auto here = hn::Eq(weakest_piece, all<Piece<T>>(i));
            store(hn::Xor(load(word, i), hn::IfThenElseZero(here, flip)), word, i);
        }
    }

    //! The values of a vector of 2^j rows start at row 2^j.
    Rows<T> d_halves;
    Rows<Piece<T>> d_pieces;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
