// SPDX-License-Identifier: GPL-3.0-or-later
//
// The kernels of the shortcut in decoders/lanes/shortcut.h: the test of a guess, and the average of
// the votes that follow from it.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! The result of add(sum, row) over n >= 4 rows, from zero. Four sums take turns.
template <typename T, typename Add>
HWY_INLINE Vector<T> add_up_rows(int n, const Add& add)
{
    Vector<T> parts[4] = { all<T>(0), all<T>(0), all<T>(0), all<T>(0) };
    for (int z = 0; z < n; z += 4) {
        REEDMULLER_UNROLL
        for (int i = 0; i < 4; i++) {
            parts[i] = add(parts[i], z + i);
        }
    }
    return hn::Add(hn::Add(parts[0], parts[1]), hn::Add(parts[2], parts[3]));
}

/*!
 * LaneKernels::add_up_smallest(). For any cap, the `count` smallest y add up to at least their sum
 * with each capped, and each of the n - count others adds at most the cap to the capped total.
 */
template <typename T>
HWY_INLINE Vector<T> sum_of_smallest(const T* y, int n, int count, Vector<T> step, int rounds)
{
    using V = Vector<T>;
    V cap = all<T>(0);
    for (int round = 0; round < rounds; round++) {
        if constexpr (std::is_integral_v<T>) {
            step = hn::ShiftRight<1>(step);
        } else {
            step = hn::Mul(step, all(0.5F));
        }
        const V tried = hn::Add(cap, step);
        const V below = add_up_rows<T>(n, [=](V so_far, int z) HWY_ATTR {
            return hn::Add(so_far, hn::IfThenElseZero(hn::Gt(tried, load(y, z)), all<T>(1)));
        });
        cap = hn::IfThenElse(hn::Lt(below, all<T>(count)), tried, cap);
    }
    const V capped = add_up_rows<T>(
        n, [=](V so_far, int z) HWY_ATTR { return hn::Add(so_far, hn::Min(load(y, z), cap)); });
    return hn::Sub(capped, hn::Mul(cap, all<T>(n - count)));
}

//! ProjectionKernels::average_as_guessed() in floating point, where the order of the sum matters.
HWY_INLINE void add_in_order(
    const float* y, const float* guess, int m, const uint16_t* columns, int count, float* average)
{
    for (size_t first = 0; first < size_t{ 1 } << m; first += 8) {
        Vector<float> sums[8];
        REEDMULLER_UNROLL
        for (auto& sum : sums) {
            sum = all(0.0F);
        }
        for (int slot = 1; slot < count; slot++) {
            const size_t partner = (first ^ columns[slot]) * row_bytes;
            REEDMULLER_UNROLL
            for (size_t i = 0; i < 8; i++) {
                sums[i] = hn::Add(sums[i], load_at(y, partner ^ (i * row_bytes)));
            }
        }
        const auto share = all(1 / static_cast<float>(count));
        REEDMULLER_UNROLL
        for (size_t i = 0; i < 8; i++) {
            store(hn::Mul(hn::Mul(sums[i], load(guess, first + i)), share), average, first + i);
        }
    }
}

/*!
 * \brief ProjectionKernels::average_as_guessed() on integers.
 *
 * A tree of -y that rounds down is minus the tree of y that rounds up. So the trees take y, and
 * round down where the guess is +1 and up where it is -1.
 *
 * The CPU's average takes numbers with no sign and rounds up. A *form* is a constant whose XOR
 * makes y such a number. With M the largest T, XOR with the sign bit gives y + M + 1, which keeps
 * the order and so rounds y up. XOR with M gives M - y, which reverses the order and so rounds y
 * down. A form is itself what the dummy's vote of 0 becomes.
 */
template <typename T>
class GuessedTrees
{
    using V = Vector<T>;

public:
    //! For any order of the columns.
    static HWY_INLINE void
    in_any_order(const T* y, const T* guess, int m, const uint16_t* columns, int count, T* average)
    {
        for (size_t first = 0; first < size_t{ 1 } << m; first += together) {
            V forms[together];
            REEDMULLER_UNROLL
            for (size_t i = 0; i < together; i++) {
                forms[i] = form_for(load(guess, first + i));
            }
            // A subtree waits at its height for its neighbour.
            V waiting[largest_height][together];
            V nodes[together];
            for (int slot = 0; slot < count; slot += 8) {
                subtree<8>(y, first, columns + slot, forms, slot == 0, nodes);
                int height = 0;
                for (; (slot & 8 << height) != 0; height++) {
                    join(waiting[height], nodes);
                }
                std::copy_n(nodes, together, waiting[height]);
            }
            REEDMULLER_UNROLL
            for (size_t i = 0; i < together; i++) {
                store(times<T>(hn::Xor(nodes[i], forms[i]), load(guess, first + i)), average,
                      first + i);
            }
        }
    }

    /*!
     * For the columns 0 to 2^height - 1 in order. A subtree of 2^j columns without the dummy then
     * takes z to all of an aligned block of 2^j positions. Averaging is symmetric, so its result is
     * the same for every z that reaches the block. The *pyramid* holds those averages for blocks of
     * every size, in both forms, and a position then needs one node for each level of its tree.
     */
    static HWY_INLINE void
    in_order(const T* y, const T* guess, int m, int height, T* pyramid, T* average)
    {
        // Block i holds blocks 2 i and 2 i + 1, and has two rows. Block n + z would be position z.
        const size_t n = size_t{ 1 } << m;
        const V forms[2] = { form_for(all<T>(1)), form_for(all<T>(-1)) };
        for (size_t block = n - 1; block >= n >> (height - 1); block--) {
            REEDMULLER_UNROLL
            for (size_t up = 0; up < 2; up++) {
                const auto half = [&](size_t part) HWY_ATTR {
                    return part >= n ? hn::Xor(load(y, part - n), forms[up])
                                     : load(pyramid, 2 * part + up);
                };
                store(node(half(2 * block), half(2 * block + 1)), pyramid, 2 * block + up);
            }
        }
        for (size_t first = 0; first < n; first += 2) {
            V symbols[2];
            V nodes[2];
            REEDMULLER_UNROLL
            for (size_t i = 0; i < 2; i++) {
                symbols[i] = load(guess, first + i);
                const V form = form_for(symbols[i]);
                nodes[i] = node(form, hn::Xor(load(y, first + 1 - i), form));
            }
            for (int level = 1; level < height; level++) {
                const size_t other = (n + first) >> level ^ 1;
                REEDMULLER_UNROLL
                for (size_t i = 0; i < 2; i++) {
                    nodes[i] = node(nodes[i], hn::IfThenElse(hn::Lt(symbols[i], all<T>(0)),
                                                             load(pyramid, 2 * other + 1),
                                                             load(pyramid, 2 * other)));
                }
            }
            REEDMULLER_UNROLL
            for (size_t i = 0; i < 2; i++) {
                store(times<T>(hn::Xor(nodes[i], form_for(symbols[i])), symbols[i]), average,
                      first + i);
            }
        }
    }

private:
    //! Positions that share the work of finding their partners.
    static constexpr size_t together = 4;
    //! Above the subtrees of eight, for up to 2^12 columns.
    static constexpr int largest_height = 10;

    static HWY_INLINE V form_for(V symbols)
    {
        return hn::Xor(all<T>(hwy::LimitsMax<T>()), hn::BroadcastSignBit(symbols));
    }

    static HWY_INLINE V node(V a, V b)
    {
        using Unsigned = hwy::MakeUnsigned<T>;
        return as<T>(hn::AverageRound(as<Unsigned>(a), as<Unsigned>(b)));
    }

    static HWY_INLINE void join(const V* others, V* nodes)
    {
        REEDMULLER_UNROLL
        for (size_t i = 0; i < together; i++) {
            nodes[i] = node(nodes[i], others[i]);
        }
    }

    template <int size>
    static HWY_INLINE void
    subtree(const T* y, size_t first, const uint16_t* columns, const V* forms, bool dummy, V* nodes)
    {
        if constexpr (size == 1) {
            const size_t partner = (first ^ *columns) * row_bytes;
            REEDMULLER_UNROLL
            for (size_t i = 0; i < together; i++) {
                nodes[i] =
                    dummy ? forms[i] : hn::Xor(load_at(y, partner ^ (i * row_bytes)), forms[i]);
            }
        } else {
            V others[together];
            subtree<size / 2>(y, first, columns, forms, dummy, nodes);
            subtree<size / 2>(y, first, columns + size / 2, forms, false, others);
            join(others, nodes);
        }
    }
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
