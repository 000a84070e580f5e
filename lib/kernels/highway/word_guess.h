// SPDX-License-Identifier: GPL-3.0-or-later
//
// Ordered-statistics decoding (Fossorier and Lin, IEEE Trans. Inf. Theory 41(5), 1995), used only
// where it can prove its result. The *pivots* are the k strongest positions that decide a word. A
// word's *order* is the number of pivots that it contradicts, and its *cost* the sum of all the
// magnitudes that it contradicts. A word above order w costs at least the w + 1 weakest pivots. So
// once all words up to order w are tried, one that costs less than that is the best.
#pragma once

#include "kernels/highway/shortcut.h"
#include "kernels/word_search.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

class FusedWordGuess final : public WordGuess
{
    using Floats = Vector<float>;
    using Columns = Vector<uint32_t>;

public:
    FusedWordGuess(const std::vector<uint32_t>& columns, int bits)
        : d_code(columns),
          d_k(bits),
          d_n(ceil_div(static_cast<int>(columns.size()), 4) * 4),
          d_columns(d_n + d_k, width<float>),
          d_agreements(highest_order * d_n, width<float>),
          d_state(state_rows, width<float>),
          d_flips(1, width<float>)
    {
    }

    uint32_t guess(const float* rows, int frames, double worth, uint32_t* words) override
    {
        write_columns(rows);
        find_pivots();
        try_order_zero(rows);
        const uint32_t used = (1U << frames) - 1;
        int order = 0;
        while (is_worth_going_on(order, used, worth)) {
            try_words(d_agreements[0], load(d_state[0], order_zero_cost), 0, 0, ++order);
        }
        write_words(words);
        return proven_at(order);
    }

private:
    static constexpr int highest_order = 3;

    //! The rows of d_state. From `weakest` on come the weakest pivots' magnitudes, ascending.
    enum State { order_zero_cost, best, second_best, margin, weakest };
    static constexpr int state_rows = weakest + highest_order + 1;

    uint32_t row_bits() const { return (2U << d_k) - 1; }

    /*!
     * Bit i < k of a column is its entry in row i of the generator. Bit k is a further row, the
     * hard decision. Above them go the top bits of the magnitude, so the largest column is the
     * strongest. The columns of the identity come last, and follow which message each row has.
     */
    HWY_INLINE void write_columns(const float* rows)
    {
        for (size_t j = 0; j < d_code.size(); j++) {
            const Columns value = as<uint32_t>(load(rows, j));
            const Columns strength = hn::AndNot(all(row_bits()), hn::ShiftLeft<1>(value));
            const Columns decision = hn::ShiftLeftSame(hn::ShiftRight<31>(value), d_k);
            store(hn::Or(strength, hn::Xor(decision, all(d_code[j]))), d_columns[0], j);
        }
        for (int i = 0; i < d_k; i++) {
            store(all(1U << i), d_columns[0], d_n + i);
        }
    }

    /*!
     * Gaussian elimination, in which each row takes its strongest position as its pivot. That
     * leaves row i as the word that is 1 at pivot i alone. The hard decision is cleared at every
     * pivot too, so it becomes the positions that the word of order 0 contradicts.
     */
    HWY_INLINE void find_pivots()
    {
        uint32_t* columns = d_columns[0];
        float* state = d_state[0];
        for (int place = weakest; place < state_rows; place++) {
            store(all(hwy::HighestValue<float>()), state, place);
        }
        // The pass that clears a pivot finds the next, so the first clears nothing.
        Columns row = all(0U);
        Columns other_rows = all(0U);
        for (int i = 0; i <= d_k; i++) {
            const Columns next_row = all(1U << i);
            const auto clear = [=](size_t j) HWY_ATTR {
                const Columns old = load(columns, j);
                const Columns column =
                    hn::IfThenElse(hn::TestBit(old, row), hn::Xor(old, other_rows), old);
                store(column, columns, j);
                return column;
            };
            Columns pivot = all(0U);
            for_each_row(d_n, [&](size_t j) HWY_ATTR {
                const Columns column = clear(j);
                pivot = hn::Max(pivot, hn::IfThenElseZero(hn::TestBit(column, next_row), column));
            });
            for (int j = d_n, end = d_n + i; j < end; j++) {
                clear(j);
            }
            row = next_row;
            other_rows = hn::Xor(hn::And(pivot, all(row_bits())), row);
            Floats magnitude = as<float>(hn::ShiftRight<1>(hn::AndNot(all(row_bits()), pivot)));
            for (int place = weakest; i < d_k && place < state_rows; place++) {
                const Floats held = load(state, place);
                store(hn::Min(held, magnitude), state, place);
                magnitude = hn::Max(held, magnitude);
            }
        }
    }

    //! `value`, negated in the lanes where column j has a bit in row i.
    HWY_INLINE Floats flipped(Floats value, size_t j, int i) const
    {
        const Columns on_top = hn::ShiftLeftSame(load(d_columns[0], j), 31 - i);
        return hn::Xor(value, hn::And(as<float>(on_top), hn::SignBit(tag<float>)));
    }

    //! An *agreement* is a magnitude, negated where the word contradicts it.
    HWY_INLINE void try_order_zero(const float* rows)
    {
        Floats total = all(0.0F);
        Floats cost = all(0.0F);
        for (size_t j = 0; j < d_code.size(); j++) {
            const Floats magnitude = hn::Abs(load(rows, j));
            const Floats agreement = flipped(magnitude, j, d_k);
            store(agreement, d_agreements[0], j);
            total = hn::Add(total, magnitude);
            cost = hn::Sub(cost, hn::Min(agreement, all(0.0F)));
        }
        store(cost, d_state[0], order_zero_cost);
        store(cost, d_state[0], best);
        store(all(hwy::HighestValue<float>()), d_state[0], second_best);
        // Each of the n additions in a sum rounds by at most 2^-24 of the total.
        store(hn::Mul(total, all(0x1p-22F * static_cast<float>(d_n))), d_state[0], margin);
        store(all(0U), d_flips[0], 0);
    }

    //! Tries each way to add `more` rows, from `first` on, to the word that has the rows `flips`.
    HWY_NOINLINE HWY_FLATTEN void
    try_words(float* agreements, Floats cost, uint32_t flips, int first, int more)
    {
        const uint32_t* columns = d_columns[0];
        float* state = d_state[0];
        for (int i = first; i + more <= d_k; i++) {
            const auto add = [=, row = all(1U << i)](Floats sum, int j) HWY_ATTR {
                const auto in_row = hn::RebindMask(tag<float>, hn::TestBit(load(columns, j), row));
                return hn::Add(sum, hn::IfThenElseZero(in_row, load(agreements, j)));
            };
            const Floats offered = hn::Add(cost, add_up_rows<float>(d_n, add));
            if (more > 1) {
                float* next = agreements + d_n * width<float>;
                for_each_row(d_n, [&](size_t j) HWY_ATTR {
                    store(flipped(load(agreements, j), j, i), next, j);
                });
                try_words(next, offered, flips | 1U << i, i + 1, more - 1);
                continue;
            }
            const Floats least = load(state, best);
            const auto better = hn::RebindMask(tag<uint32_t>, hn::Lt(offered, least));
            store(hn::IfThenElse(better, all(flips | 1U << i), load(d_flips[0], 0)), d_flips[0], 0);
            store(hn::Min(least, offered), state, best);
            store(hn::Min(load(state, second_best), hn::Max(least, offered)), state, second_best);
        }
    }

    //! The lanes whose best word so far is proven, if no other up to that order comes near it.
    HWY_INLINE uint32_t proven_at(int order) const
    {
        const float* state = d_state[0];
        Floats untried = all(0.0F);
        for (int i = 0; i <= order; i++) {
            untried = hn::Add(untried, load(state, weakest + i));
        }
        const auto proven = hn::Lt(hn::Add(load(state, best), load(state, margin)),
                                   hn::Min(untried, load(state, second_best)));
        uint64_t lanes = 0;
        hn::StoreMaskBits(tag<float>, proven, reinterpret_cast<uint8_t*>(&lanes));
        return static_cast<uint32_t>(lanes);
    }

    //! Whether some higher order promises enough further proofs to repay its words.
    HWY_INLINE bool is_worth_going_on(int done, uint32_t used, double worth) const
    {
        const uint32_t open = used & ~proven_at(done);
        double words = 1;
        double additions = 0;
        for (int order = 1; order <= highest_order; order++) {
            words *= static_cast<double>(d_k + 1 - order) / order;
            additions += order > done ? words * d_n : 0;
            if (order > done && worth * popcount(open & proven_at(order)) > additions) {
                return true;
            }
        }
        return false;
    }

    HWY_INLINE void write_words(uint32_t* words) const
    {
        const Columns rows = hn::Or(load(d_flips[0], 0), all(1U << d_k));
        Columns word = all(0U);
        for (int i = 0; i < d_k; i++) {
            Columns odd = hn::And(load(d_columns[0], d_n + i), rows);
            REEDMULLER_UNROLL
            for (int shift = 16; shift > 0; shift /= 2) {
                odd = hn::Xor(odd, hn::ShiftRightSame(odd, shift));
            }
            word = hn::Or(word, hn::ShiftLeftSame(hn::And(odd, all(1U)), i));
        }
        hn::StoreU(word, tag<uint32_t>, words);
    }

    const std::vector<uint32_t> d_code;
    const int d_k;
    //! The positions, and then empty ones up to a multiple of four.
    const int d_n;
    Rows<uint32_t> d_columns;
    //! Those of the word of order 0, and then of each word on the way to the one being tried.
    Rows<float> d_agreements;
    Rows<float> d_state;
    //! The rows that take the word of order 0 to the best.
    Rows<uint32_t> d_flips;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
