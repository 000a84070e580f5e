// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/highway/first_order_decoding.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

/*!
 * \brief LaneKernels::vote_first_order(), with the sums in registers.
 *
 * A column's symbol is an affine function of the position voted on. So eight positions at a
 * time can collect the votes of many columns, each for an XOR, a multiply and an add.
 */
template <typename T>
class FirstOrderVotes
{
    using V = Vector<T>;

public:
    static constexpr int widest_tree = 8;

    explicit FirstOrderVotes(int m)
        : d_symbols(columns_at_once * rows_per_column(std::max(m, 3)), width<T>), d_splits(1 << m)
    {
        constexpr uint32_t every_lane = sizeof(T) == 2 ? 0x10001 : 1;
        for (uint32_t b = 1; b < d_splits.size(); b++) {
            const uint32_t top = 1 << floor_log2(b);
            d_splits[b] = { (b - top) * every_lane, top * every_lane,
                            ((1 << m) - top) * every_lane };
        }
    }

    template <int tree>
    HWY_NOINLINE HWY_FLATTEN void run(const T* x,
                                      int m,
                                      const uint16_t* columns,
                                      int count,
                                      const T* decisions,
                                      T* votes,
                                      Merge how)
    {
        for (int first = 0; first < count; first += columns_at_once, how = Merge::add) {
            const int taken = std::min(columns_at_once, count - first);
            with_log_size<4>(m, [&](auto size) HWY_ATTR {
                const int bits = size == 0 ? m : size;
                T* symbols = d_symbols[0];
                const Split* splits = d_splits.data();
                for (int i = first; i < first + taken;
                     i++, symbols += rows_per_column(bits) * width<T>) {
                    tabulate(load_decision(decisions, i), bits, splits[columns[i]], symbols);
                }
            });
            for (size_t block = 0; block < size_t{ 1 } << (m - 3); block++) {
                vote_on_block<tree>({ x, block, rows_per_column(m) * row_bytes }, columns + first,
                                    taken, votes + 8 * block * width<T>, how);
            }
        }
    }

private:
    static constexpr int columns_at_once = 16;

    //! The flips for a position's three low bits, then the first symbol of each block.
    static constexpr size_t rows_per_column(int m) { return 3 + (size_t{ 1 } << (m - 3)); }

    //! A column's bits below its highest, that bit, and all from there up, ready to broadcast.
    struct Split {
        uint32_t below;
        uint32_t top;
        uint32_t from_top;
    };

    struct Block {
        const T* x;
        size_t index;
        size_t column_bytes;
    };

    static HWY_INLINE void tabulate(const Decision<T>& decision, int m, const Split& b, T* symbols)
    {
        using Whole = hwy::MakeSigned<T>;
        const auto broadcast = [](uint32_t bits)
                                   HWY_ATTR { return hn::BitCast(tag<Whole>, all(bits)); };
        // The index acts on coset numbers. On positions it gains a bit at b's highest, which
        // gives both members of a coset the same symbol.
        auto mask = whole_index(decision);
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

        store(flip_for_bit<T>(mask, 0), symbols, 0);
        store(flip_for_bit<T>(mask, 1), symbols, 1);
        store(flip_for_bit<T>(mask, 2), symbols, 2);
        T* firsts = symbols + 3 * width<T>;
        const V second = hn::Xor(decision.first_symbol, flip_for_bit<T>(mask, 3));
        store(decision.first_symbol, firsts, 0);
        store(second, firsts, 1);
        for (int bit = 4, known = 2; bit < m; bit++, known *= 2) {
            const V flip = flip_for_bit<T>(mask, bit);
            store(hn::Xor(decision.first_symbol, flip), firsts, known);
            store(hn::Xor(second, flip), firsts, known + 1);
            for (int i = 2; i < known; i++) {
                store(hn::Xor(load(firsts, i), flip), firsts, known + i);
            }
        }
    }

    //! Calls use(j, value) with the divider tree of the next `tree` columns at position j.
    template <int tree, typename Use>
    static HWY_INLINE void
    average(const Block& block, const uint16_t*& columns, const char*& table, const Use& use)
    {
        if constexpr (tree == 1) {
            const auto* symbols = reinterpret_cast<const T*>(table);
            const V flips[3] = { load(symbols, 0), load(symbols, 1), load(symbols, 2) };
            V current = load(symbols + 3 * width<T>, block.index);
            size_t partner = ((8 * block.index) ^ *columns++) * row_bytes;
            table += block.column_bytes;
            REEDMULLER_UNROLL
            for (unsigned i = 0; i < 8; i++) {
                use(gray(i), hn::Mul(current, load_at(block.x, partner)));
                current = hn::Xor(current, flips[gray_step(i)]);
                partner ^= row_bytes << gray_step(i);
                // Keeps the compiler from trading this one-instruction chain for copies.
                REEDMULLER_OPAQUE(partner);
            }
        } else {
            V left[8];
            average<tree / 2>(block, columns, table,
                              [&](unsigned j, V value) HWY_ATTR { left[j] = value; });
            average<tree / 2>(block, columns, table, [&](unsigned j, V value) HWY_ATTR {
                use(j, halved<T>(hn::Add(left[j], value)));
            });
        }
    }

    template <int tree>
    HWY_INLINE void
    vote_on_block(const Block& block, const uint16_t* columns, int count, T* votes, Merge how) const
    {
        V sums[8];
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            sums[j] = how == Merge::store ? all<T>(0) : load(votes, j);
        }
        const char* table = reinterpret_cast<const char*>(d_symbols[0]);
        const uint16_t* const end = columns + count;
        do {
            average<tree>(block, columns, table,
                          [&](unsigned j, V value) HWY_ATTR { sums[j] = hn::Add(sums[j], value); });
        } while (columns != end);
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            store(how == Merge::average ? halved<T>(sums[j]) : sums[j], votes, j);
        }
    }

    Rows<T> d_symbols;
    std::vector<Split> d_splits;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
