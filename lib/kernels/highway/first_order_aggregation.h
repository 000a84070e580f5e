// SPDX-License-Identifier: GPL-3.0-or-later
//
// Aggregation (equations (5) and (6) of the paper) at the last level, where every projection
// decoded to a first-order word. The words are never written out. These words are used:
//
//   block    Eight neighbouring positions, from a multiple of eight.
//   octet    Eight consecutive columns, from a multiple of eight.
//   stretch  The columns whose symbols are tabulated together: only octets, or only others.
//   walk     The way in which a block goes through a stretch; see Walk.
#pragma once

#include "kernels/highway/position_flips.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

/*!
 * \brief ProjectionKernels::vote_first_order(), with the sums in registers.
 *
 * Setting one bit of a position either always flips a column's symbol or never does. So a block
 * needs only its first symbol and the flips of three bits. Taken in Gray order, each next symbol
 * is one XOR away, and a vote costs that, a multiply and an add.
 */
template <typename T>
class FirstOrderVotes
{
    using V = Vector<T>;

public:
    static constexpr int widest_tree = 8;

    explicit FirstOrderVotes(int m)
        : d_symbols(columns_at_once * rows_per_column(std::max(m, 3)), width<T>), d_flips(m)
    {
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
        for (int first = 0, taken = 0; first < count; first += taken, how = Merge::add) {
            const bool in_octets = tree == 1 && is_octet(columns, first, count);
            taken = stretch<tree>(columns + first, count - first, in_octets);
            with_log_size<4>(m, [&](auto size) HWY_ATTR {
                const int bits = size == 0 ? m : size;
                T* symbols = d_symbols[0];
                const auto flips = d_flips.view();
                for (int i = first; i < first + taken;
                     i++, symbols += rows_per_column(bits) * width<T>) {
                    const Decision<T> decision = load_decision(decisions, i);
                    tabulate(decision.first_symbol, flips.of(decision, bits, columns[i]), bits,
                             symbols);
                }
            });
            const auto walk_blocks = [&](auto walk) HWY_ATTR {
                for (size_t block = 0; block < size_t{ 1 } << (m - 3); block++) {
                    vote_on_block<tree, decltype(walk)::value>(
                        { x, block, rows_per_column(m) * row_bytes }, columns + first, taken,
                        votes + 8 * block * width<T>, how);
                }
            };
            if (!in_octets) {
                walk_blocks(WalkOf<Walk::trees>());
            } else if constexpr (tree == 1) {
                if (multiplies_quickly<T> ||
                    any_abstains(decisions + 2 * first * width<T>, taken)) {
                    walk_blocks(WalkOf<Walk::octets>());
                } else if constexpr (!multiplies_quickly<T>) {
                    walk_blocks(WalkOf<Walk::masked_octets>());
                }
            }
        }
    }

private:
    static constexpr int columns_at_once = 16;

    //! The flips for a position's three low bits, then the first symbol of each block.
    static constexpr size_t rows_per_column(int m) { return 3 + (size_t{ 1 } << (m - 3)); }

    enum class Walk {
        //! Any columns, a divider tree at a time. A single column is a tree of one.
        trees,
        //! An octet at a time, which needs no arithmetic on addresses.
        octets,
        //! The same by add_masked_octet(), where the CPU has no product of bytes.
        masked_octets,
    };
    template <Walk walk>
    using WalkOf = std::integral_constant<Walk, walk>;

    struct Block {
        const T* x;
        size_t index;
        size_t column_bytes;
    };

    /*!
     * An octet's columns differ only in their three low bits. So a block's partners z ^ b all lie
     * in one other block, at places that are known when compiling.
     */
    static HWY_INLINE bool is_octet(const uint16_t* columns, int first, int count)
    {
        if (count - first < 8 || columns[first] % 8 != 0) {
            return false;
        }
        int differences = 0;
        REEDMULLER_UNROLL
        for (int i = 1; i < 8; i++) {
            differences |= columns[first + i] ^ (columns[first] + i);
        }
        return differences == 0;
    }

    //! How many columns to take at once: only octets, or only others.
    template <int tree>
    static HWY_INLINE int stretch(const uint16_t* columns, int count, bool in_octets)
    {
        const int most = std::min(columns_at_once, count);
        const int step = in_octets ? 8 : 1;
        int taken = tree == 1 ? step : most;
        while (taken < most && is_octet(columns, taken, count) == in_octets) {
            taken += step;
        }
        return taken;
    }

    //! Whether a lane abstains from one of `count` decisions.
    static HWY_INLINE bool any_abstains(const T* decisions, int count)
    {
        // +1 and -1 both have their lowest bit set, and 0 does not.
        V common = all<T>(1);
        for (int i = 0; i < count; i++) {
            common = hn::And(common, load_decision(decisions, i).first_symbol);
        }
        return !hn::AllTrue(tag<T>, hn::Eq(common, all<T>(1)));
    }

    //! Writes a column's rows_per_column(). Each further bit doubles the blocks that are known.
    template <typename Flips>
    static HWY_INLINE void tabulate(V first_symbol, const Flips& flip_for, int m, T* symbols)
    {
        store(flip_for(0), symbols, 0);
        store(flip_for(1), symbols, 1);
        store(flip_for(2), symbols, 2);
        T* firsts = symbols + 3 * width<T>;
        const V second = hn::Xor(first_symbol, flip_for(3));
        store(first_symbol, firsts, 0);
        store(second, firsts, 1);
        for (int bit = 4, known = 2; bit < m; bit++, known *= 2) {
            const V flip = flip_for(bit);
            store(hn::Xor(first_symbol, flip), firsts, known);
            store(hn::Xor(second, flip), firsts, known + 1);
            for (int i = 2; i < known; i++) {
                store(hn::Xor(load(firsts, i), flip), firsts, known + i);
            }
        }
    }

    static constexpr int no_octet = -1;

    //! Calls use(j, vote) with the next column's vote on position j of the block. `place` is the
    //! column's within its octet: block.x is then the partners' block, and the rest of it follows.
    template <int place, typename Use>
    static HWY_INLINE void
    vote(const Block& block, const uint16_t*& columns, const char*& table, const Use& use)
    {
        const auto* symbols = reinterpret_cast<const T*>(table);
        const V flips[3] = { load(symbols, 0), load(symbols, 1), load(symbols, 2) };
        const V first = load(symbols + 3 * width<T>, block.index);
        V current = first;
        const T* x = block.x;
        size_t partner = (place == no_octet ? (8 * block.index) ^ *columns : place) * row_bytes;
        // Keeps the compiler from holding an octet's partners in registers that it lacks.
        REEDMULLER_OPAQUE(x);
        columns++;
        table += block.column_bytes;
        REEDMULLER_UNROLL
        for (unsigned i = 0; i < 8; i++) {
            use(gray(i), times<T>(load_at(x, partner), current, first));
            current = hn::Xor(current, flips[gray_step(i)]);
            partner ^= row_bytes << gray_step(i);
            if constexpr (place == no_octet) {
                // Keeps it from trading this one-instruction chain for copies.
                REEDMULLER_OPAQUE(partner);
            }
        }
        if constexpr (place != no_octet && place < 7) {
            vote<place + 1>(block, columns, table, use);
        }
    }

    //! The same with the divider tree of the next `tree` columns, in tree_form() if more than one.
    template <int tree, typename Use>
    static HWY_INLINE void
    average(const Block& block, const uint16_t*& columns, const char*& table, const Use& use)
    {
        if constexpr (tree == 1) {
            vote<no_octet>(block, columns, table, use);
        } else {
            const auto node_input = [](V value) HWY_ATTR {
                return tree == 2 ? tree_form<T>(value) : value;
            };
            V left[8];
            average<tree / 2>(block, columns, table, [&](unsigned j, V value) HWY_ATTR {
                left[j] = pinned(node_input(value));
            });
            average<tree / 2>(block, columns, table, [&](unsigned j, V value) HWY_ATTR {
                use(j, pinned(tree_node<T>(left[j], node_input(value))));
            });
        }
    }

    /*!
     * Adds an octet's votes with no product, where no lane abstains. Each position meets all eight
     * partners, so it gets their sum, less twice those whose symbol is -1. And an even number ANDed
     * with a symbol is itself for -1, which is all ones, and zero for +1.
     */
    static HWY_INLINE void add_masked_octet(const Block& partners, const char*& table, V* sums)
    {
        V doubled[8];
        V total = all<T>(0);
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            const V partner = load(partners.x, j);
            total = hn::Add(total, partner);
            doubled[j] = pinned(hn::Add(partner, partner));
        }
        REEDMULLER_UNROLL
        for (int place = 0; place < 8; place++, table += partners.column_bytes) {
            const auto* symbols = reinterpret_cast<const T*>(table);
            const V first = pinned(load(symbols + 3 * width<T>, partners.index));
            const V halves[2] = { first, pinned(hn::Xor(first, load(symbols, 2))) };
            const V low[2] = { pinned(load(symbols, 0)), pinned(load(symbols, 1)) };
            const V flips[4] = { all<T>(0), low[0], low[1], pinned(hn::Xor(low[0], low[1])) };
            REEDMULLER_UNROLL
            for (int j = 0; j < 8; j++) {
                const V symbol = hn::Xor(halves[j / 4], flips[j % 4]);
                sums[j] = pinned(hn::Sub(sums[j], hn::And(symbol, doubled[j ^ place])));
            }
        }
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            sums[j] = hn::Add(sums[j], total);
        }
    }

    template <int tree, Walk walk>
    HWY_INLINE void
    vote_on_block(const Block& block, const uint16_t* columns, int count, T* votes, Merge how) const
    {
        V sums[8];
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            sums[j] = how == Merge::add ? load(votes, j) : all<T>(0);
        }
        const char* table = reinterpret_cast<const char*>(d_symbols[0]);
        const uint16_t* const end = columns + count;
        const auto add = [&](unsigned j, V value) HWY_ATTR {
            sums[j] = pinned(hn::Add(sums[j], tree == 1 ? value : tree_form<T>(value)));
        };
        do {
            if constexpr (walk == Walk::trees) {
                average<tree>(block, columns, table, add);
            } else {
                const Block partners = { block.x + ((8 * block.index) ^ *columns) * width<T>,
                                         block.index, block.column_bytes };
                if constexpr (walk == Walk::octets) {
                    vote<0>(partners, columns, table, add);
                } else {
                    add_masked_octet(partners, table, sums);
                    columns += 8;
                }
            }
        } while (columns != end);
        REEDMULLER_UNROLL
        for (int j = 0; j < 8; j++) {
            if (how == Merge::average) {
                merge_at<Merge::average>(sums[j], votes, j * row_bytes);
            } else {
                store(sums[j], votes, j);
            }
        }
    }

    Rows<T> d_symbols;
    PositionFlips<T> d_flips;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
