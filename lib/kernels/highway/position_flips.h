// SPDX-License-Identifier: GPL-3.0-or-later
//
// A first-order decision on a projection gives a symbol to each coset, and so to each position.
// That symbol is an affine function of the position's bits: setting one of them flips it or does
// not. This finds which bits flip it.
#pragma once

#include "kernels/highway/first_order_decoding.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! For columns of vectors of log size up to m.
template <typename T>
class PositionFlips
{
    //! A column's bits below its highest, that bit, and all from there up, ready to broadcast.
    struct Split {
        uint32_t below;
        uint32_t top;
        uint32_t from_top;
    };

public:
    explicit PositionFlips(int m) : d_splits(1 << m)
    {
        // Two copies of 16 bits, since a broadcast of 32 bits from memory needs no shuffle.
        constexpr uint32_t every_lane = sizeof(T) == 2 ? 0x10001 : 1;
        for (uint32_t b = 1; b < d_splits.size(); b++) {
            const uint32_t top = 1 << floor_log2(b);
            d_splits[b] = { (b - top) * every_lane, top * every_lane,
                            ((1 << m) - top) * every_lane };
        }
    }

    //! A copy of the tables' addresses, which the compiler can keep in registers.
    struct View {
        //! Returns a function of a position's bit: flip_bits() in the lanes where it flips.
        HWY_INLINE auto of(const Decision<T>& decision, int m, int column) const
        {
            const Split& b = splits[column];
            using Whole = hwy::MakeSigned<T>;
            const auto broadcast = [](uint32_t bits)
                                       HWY_ATTR { return hn::BitCast(tag<Whole>, all(bits)); };
            // Coset t has the parity of index & t. For positions, the index's bits from b's highest
            // up move up by one, which adding them to themselves does. The bit that this frees must
            // give z and z ^ b one symbol, so it is the parity of the index and b's lower bits.
            // XORs of halves fold that parity into the lowest bit.
            auto mask = whole_index<T>(decision.index);
            auto odd = hn::And(mask, broadcast(b.below));
            if (m > 9) {
                odd = hn::Xor(odd, hn::ShiftRight<8>(odd));
            }
            if (m > 5) {
                odd = hn::Xor(odd, hn::ShiftRight<4>(odd));
            }
            odd = hn::Xor(odd, hn::ShiftRight<2>(odd));
            odd = hn::Xor(odd, hn::ShiftRight<1>(odd));
            const auto gained = hn::Mul(hn::And(odd, all<Whole>(1)), broadcast(b.top));
            mask = hn::Add(hn::Add(mask, hn::And(mask, broadcast(b.from_top))), gained);
            return [mask](int bit) HWY_ATTR { return flip_for_bit<T>(mask, bit); };
        }

        const Split* splits;
    };

    View view() const { return { d_splits.data() }; }

private:
    std::vector<Split> d_splits;
};

/*!
 * Bytes look it up. A position's bit flips the symbol if the decision's index and the number of
 * that bit's coset share an odd number of bits. A byte shuffle looks up a table of 16 entries in
 * every lane at once, so each four bits of the index take one look-up.
 */
template <>
class PositionFlips<int8_t>
{
    //! Where the table for each half of a coset's number starts.
    struct Offsets {
        uint8_t low;
        uint8_t high;
    };
    using Column = std::array<Offsets, largest_byte_log_size>;

public:
    explicit PositionFlips(int m) : d_parities(16, 16), d_columns(1 << m)
    {
        for (int number = 0; number < 16; number++) {
            for (int index = 0; index < 16; index++) {
                d_parities[number][index] = parity(number & index) != 0 ? 1 ^ -1 : 0;
            }
        }
        for (int b = 1; b < 1 << m; b++) {
            const int top = floor_log2(b);
            for (int bit = 0; bit < m; bit++) {
                const int coset = bit == top ? b - (1 << top) : 1 << (bit < top ? bit : bit - 1);
                d_columns[b][bit] = { static_cast<uint8_t>(coset % 16 * 16),
                                      static_cast<uint8_t>(coset / 16 * 16) };
            }
        }
    }

    struct View {
        HWY_INLINE auto of(const Decision<int8_t>& decision, int m, int column) const
        {
            const bool short_index = m <= 5;
            const Bytes low =
                short_index ? decision.index : hn::And(decision.index, all<int8_t>(15));
            const Bytes high = as<int8_t>(hn::ShiftRight<4>(as<uint8_t>(decision.index)));
            return [=, tables = parities, offsets = columns[column].data()](int bit) HWY_ATTR {
                const auto look_up = [tables](size_t offset, Bytes index) HWY_ATTR {
                    return hn::TableLookupBytes(hn::LoadDup128(tag<int8_t>, tables + offset),
                                                index);
                };
                const Bytes flip = look_up(offsets[bit].low, low);
                return short_index ? flip : hn::Xor(flip, look_up(offsets[bit].high, high));
            };
        }

        const int8_t* parities;
        const Column* columns;
    };

    View view() const { return { d_parities[0], d_columns.data() }; }

private:
    Rows<int8_t> d_parities;
    std::vector<Column> d_columns;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
