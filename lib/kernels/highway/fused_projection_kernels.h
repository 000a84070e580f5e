// SPDX-License-Identifier: GPL-3.0-or-later
//
// ProjectionKernels in Highway. They are fused: projection, transform and peak search share
// registers, and so do the votes of several columns.
#pragma once

#include "kernels/highway/aggregation.h"
#include "kernels/highway/first_order_aggregation.h"
#include "kernels/highway/first_order_bytes.h"
#include "kernels/highway/frames.h"
#include "kernels/highway/shortcut.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! Base is ProjectionKernels<T>, or an interface that extends it.
template <typename T, typename Base>
class FusedProjectionKernels : public Base
{
public:
    explicit FusedProjectionKernels(int m)
        : Base(width<T>),
          d_cosets(m),
          d_lowered(this->make_rows(is_byte<T> ? 1 << leaf_log_size(m) : 0)),
          d_scratch(this->make_rows(1 << leaf_log_size(m))),
          d_votes(leaf_log_size(m))
    {
    }

    void to_lanes(const T* const* frames, int n, T* rows) override
    {
        n < tile<T> ? Base::to_lanes(frames, n, rows) : frames_to_rows(frames, n, rows);
    }

    void from_lanes(const T* rows, int n, T* const* frames) override
    {
        n < tile<T> ? Base::from_lanes(rows, n, frames) : rows_to_frames(rows, n, frames);
    }

    void swap_rows(T* x, int m, int low, int high, int flip, const T* chosen) override
    {
        const auto kept = hn::Eq(load(chosen, 0), all<T>(0));
        if (hn::AllTrue(tag<T>, kept)) {
            return;
        }
        const size_t set = row_bytes << high;
        const size_t fixed = set | row_bytes << low;
        // Carries run through the two fixed bits, so the others count up.
        for (size_t free = 0; free < row_bytes << m; free = ((free | fixed) + row_bytes) & ~fixed) {
            const size_t one = free | set;
            const size_t other = one ^ (flip * row_bytes);
            const auto a = load_at(x, one);
            const auto b = load_at(x, other);
            store_at(hn::IfThenElse(kept, a, b), x, one);
            store_at(hn::IfThenElse(kept, b, a), x, other);
        }
    }

    void multiply(const T* x, const T* symbols, T* product, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR {
            store(times<T>(load(x, i), load(symbols, i)), product, i);
        });
    }

    void merge(const T* x, T* into, int rows, Merge how) override
    {
        with_merge(how, [=](auto fixed) HWY_ATTR {
            for_each_row(rows, [=](size_t i) HWY_ATTR {
                merge_at<decltype(fixed)::value>(load(x, i), into, i * row_bytes);
            });
        });
    }

    void hard_decide(const T* x, T* word, int rows) override
    {
        for_each_row(rows, [=](size_t i) HWY_ATTR { store(symbol<T>(load(x, i)), word, i); });
    }

    void project(const T* x, int m, int b, T* projected) override
    {
        write_projection(x, m, d_cosets.of(b), projected);
    }

    void vote(const T* x, int m, int b, const T* word, T* votes, Merge how) override
    {
        write_votes(x, m, d_cosets.of(b), word, votes, how);
    }

    void
    vote_min_sum(const T* x, int m, int b, const T* cosets, int count, T* votes, Merge how) override
    {
        if (count == 1) {
            write_min_sum_votes(x, m, d_cosets.of(b), cosets, votes, how);
        } else if (count == votes_per_byte) {
            const std::integral_constant<int, votes_per_byte> usual;
            add_up_min_sum_votes(x, m, d_cosets.of(b), cosets, usual, votes, how);
        } else {
            add_up_min_sum_votes(x, m, d_cosets.of(b), cosets, count, votes, how);
        }
    }

    void average_as_guessed(const T* y,
                            const T* guess,
                            int m,
                            const uint16_t* columns,
                            int count,
                            bool whole,
                            T* spare,
                            T* average) override
    {
        if constexpr (std::is_integral_v<T>) {
            if (columns[count - 1] == count - 1 && std::is_sorted(columns, columns + count)) {
                GuessedTrees<T>::in_order(y, guess, m, floor_log2(count), spare, average);
            } else {
                GuessedTrees<T>::in_any_order(y, guess, m, columns, count, average);
            }
        } else if (whole) {
            Base::average_as_guessed(y, guess, m, columns, count, whole, spare, average);
        } else {
            add_in_order(y, guess, m, columns, count, average);
        }
    }

    void decode_first_order(const T* x, int m, T* word) override
    {
        with_log_size(m, [&](auto size) HWY_ATTR {
            const auto source = [x](int t) HWY_ATTR { return load(x, t); };
            write_word(decide_first_order<size>(source, m, d_scratch[0]), size == 0 ? m : size,
                       word);
        });
    }

    void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions) override
    {
        with_log_size(m - 1, [&](auto size) HWY_ATTR {
            decode_projections<size>(x, m, columns, count, decisions);
        });
    }

    int widest_tree() const override { return FirstOrderVotes<T>::widest_tree; }

    void vote_first_order(const T* x,
                          int m,
                          const uint16_t* columns,
                          int count,
                          int tree,
                          const T* decisions,
                          T* votes,
                          Merge how) override
    {
        switch (tree) {
        case 1:
            return d_votes.template run<1>(x, m, columns, count, decisions, votes, how);
        case 2:
            return d_votes.template run<2>(x, m, columns, count, decisions, votes, how);
        case 4:
            return d_votes.template run<4>(x, m, columns, count, decisions, votes, how);
        default:
            return d_votes.template run<8>(x, m, columns, count, decisions, votes, how);
        }
    }

private:
    static int leaf_log_size(int m) { return is_byte<T> ? std::min(m, largest_byte_log_size) : m; }

    template <int size>
    HWY_NOINLINE HWY_FLATTEN void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions)
    {
        if constexpr (is_byte<T>) {
            T* lowered = d_lowered[0];
            for_each_row(1 << m, [=](size_t z) HWY_ATTR {
                store(hn::Sub(load(x, z), all(min_sum_offset)), lowered, z);
            });
            x = lowered;
        }
        T* scratch = d_scratch[0];
        for (int i = 0; i < count; i++) {
            Decision<T> decision = { all<T>(0), all<T>(0) };
            if (columns[i] != 0) {
                const auto source = [x, cosets = d_cosets.of(columns[i])](int t) HWY_ATTR {
                    if constexpr (is_byte<T>) {
                        return lowered_projected_value(x, cosets, t);
                    } else {
                        return projected_value(x, cosets, t);
                    }
                };
                decision = decide_first_order<size>(source, m - 1, scratch);
            }
            store(decision.index, decisions, 2 * i);
            store(decision.first_symbol, decisions, 2 * i + 1);
        }
    }

    CosetTable d_cosets;
    Rows<T> d_lowered;
    Rows<T> d_scratch;
    FirstOrderVotes<T> d_votes;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
