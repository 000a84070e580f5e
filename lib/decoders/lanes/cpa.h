// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/subspaces.h"
#include "decoders/lanes/iterative.h"
#include "decoders/lanes/lone_frame.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

namespace gr::reedmuller {

/*!
 * \brief CPA.
 *
 * A coset's min-sum is a chain of projections. Going back up that chain, the min-sum of a
 * position's other members is its partner's value joined with what its pair was sent.
 */
template <typename T>
class CpaDecoder final : public IterativeDecoder<T>
{
    using IterativeDecoder<T>::d_kernels;
    using IterativeDecoder<T>::d_plan;

public:
    CpaDecoder(const Plan& plan, LaneKernels<T>& kernels)
        : IterativeDecoder<T>(plan, kernels),
          d_m(plan.code.m()),
          d_n(plan.code.n()),
          d_r(plan.code.r()),
          d_adders(plan.cpa_architecture() ? *plan.cpa_architecture()
                                           : CpaArchitecture(1, "full", "full")),
          d_starts(stretch_starts(d_m, d_r, d_adders.pus())),
          d_paths(d_starts),
          d_projected(kernels.make_rows(d_n)),
          d_returned(kernels.make_rows(d_n)),
          d_columns(unique_projections_end(d_m, d_r)),
          d_decisions(kernels.make_rows(2 * d_columns.size())),
          d_tree(kernels.make_rows(d_n)),
          d_accumulator(kernels.make_rows(d_n)),
          d_total(d_n * kernels.lanes())
    {
        std::iota(d_columns.begin(), d_columns.end(), 0);
    }

private:
    //! The largest whole number that T holds along with all below it.
    static constexpr int largest_exact = (1 << std::numeric_limits<T>::digits) - 1;

    //! Without adders to model, order 3 sums each parent apart, which a lone frame can do too.
    bool sums_by_parent() const { return d_r == 3 && !d_plan.cpa_architecture(); }

    void iterate(T* rows, bool /*early_stop*/) override
    {
        const size_t size = d_total.size();
        d_current = {};
        if (sums_by_parent()) {
            sum_parents(rows, size, [&](int b) {
                vote_under(rows, b, 1 << floor_log2(b), nullptr, d_tree[0]);
                d_kernels.merge(d_tree[0], d_accumulator[0], d_n, Merge::add);
            });
            return;
        }
        d_paths = d_starts;
        const int64_t cycles = subspace_count(d_m, d_r) / d_adders.pus();
        accumulate(rows, size, cycles, d_adders.pus(), [&](int /*cycle*/) { run_cycle(rows); });
    }

    size_t most_frames_alone() const override
    {
        return sums_by_parent() ? LoneFrame<T>::most_frames(d_kernels, d_n / 2) : 0;
    }

    void iterate_alone(T* frame) override
    {
        if (!d_lone) {
            const LevelSchedules inner(d_plan, 1);
            d_lone.emplace(d_kernels, d_m, LevelSchedules(d_plan, 0).under(0), &inner);
        }
        const auto vote_in_lanes = [this](const T* pairs, const auto& group, T* votes) {
            d_current = {};
            vote_under(pairs, d_n / 2, group.inner.columns[0], group.weights[0], votes);
        };
        d_lone->start(frame);
        sum_parents(frame, d_n, [&](int b) {
            d_kernels.merge(d_lone->votes_of(b, vote_in_lanes), d_accumulator[0], d_lone->rows(),
                            Merge::add);
        });
    }

    template <typename Add>
    void sum_parents(T* average, size_t size, const Add& add_parent)
    {
        const int parents = d_n / 2 - 1;
        accumulate(average, size, parents, parents, add_parent);
    }

    //! Averages the votes that add(1) to add(steps) put in the accumulator's first `size` values.
    template <typename Add>
    void accumulate(T* average, size_t size, int64_t steps, int votes_per_step, const Add& add)
    {
        const int limit = d_plan.limit();
        // An exact sum can outgrow a lane, so it moves to d_total before it might. Floating
        // point does so as often as 8-bit words would, to bound its rounding.
        const int64_t flush_period =
            d_adders.accumulator_saturates()
                ? steps
                : largest_exact / (votes_per_step * (limit == 0 ? 127 : limit));
        std::fill_n(d_total.begin(), size, 0);
        for (int step = 1; step <= steps; step++) {
            add(step);
            if (step % flush_period == 0 || step == steps) {
                flush(size);
            }
        }
        const int shift = d_plan.cpa_shift();
        const double scale = std::ldexp(1.0, -shift);
        // At most 1e7 votes of at most 127 fit 32 bits.
        std::transform(d_total.begin(), d_total.begin() + size, average, [=](double total) -> T {
            if (limit == 0) {
                return total * scale;
            }
            return std::clamp(static_cast<int32_t>(total) >> shift, -limit, limit);
        });
    }

    void flush(size_t size)
    {
        T* accumulator = d_accumulator[0];
        for (size_t i = 0; i < size; i++) {
            d_total[i] += accumulator[i];
            accumulator[i] = 0;
        }
    }

    //! Stores the sum of the votes of parent b's columns from `first` on.
    void vote_under(const T* x, int b, int first, const T* weights, T* votes)
    {
        SubspacePath path = { static_cast<uint16_t>(b), static_cast<uint16_t>(first) };
        for (Merge how = Merge::store; path[1] < d_n / 2; path[1]++, how = Merge::add) {
            vote(x, path, weights, votes, how);
        }
    }

    void run_cycle(const T* x)
    {
        const bool clamps = d_adders.adder_tree_saturates() || d_adders.accumulator_saturates();
        Merge how = clamps ? Merge::store : Merge::add;
        for (SubspacePath& path : d_paths) {
            vote(x, path, nullptr, clamps ? d_tree[0] : d_accumulator[0], how);
            advance(path, d_m, d_r);
            how = Merge::add;
        }
        if (clamps) {
            const int bits = d_adders.accumulator_bits(d_plan.options.fixed_point->bits());
            d_kernels.add_clamped(
                d_tree[0], d_adders.adder_tree_saturates() ? d_plan.limit() : largest_exact,
                d_accumulator[0],
                d_adders.accumulator_saturates() ? (1 << (bits - 1)) - 1 : largest_exact, d_n);
        }
    }

    //! `weights`, if given, are those of a LoneFrame's group, from the parent's first column.
    void vote(const T* x, const SubspacePath& path, const T* weights, T* votes, Merge how)
    {
        // Level l >= 1 has n / 2^l rows, which start at that row.
        const auto values = [&](int level) -> const T* {
            return level == 0 ? x : d_projected[d_n >> level];
        };
        const auto returned = [&](int level) {
            return level == 0 ? votes : d_returned[d_n >> level];
        };
        const auto merge = [&](int level) { return level == 0 ? how : Merge::store; };

        const int last = d_r - 2;
        int level = 0;
        while (level < last && path[level] == d_current[level]) {
            level++;
        }
        const bool same_parent = level == last && d_current[last] != 0;
        for (; level < last; level++) {
            d_kernels.project(values(level), d_m - level, path[level],
                              d_projected[d_n >> (level + 1)]);
        }
        d_current = path;

        // A single unit takes a parent's columns in a row, and they are quicker decided together.
        const int column = path[last];
        const bool in_a_row = d_paths.size() == 1;
        if (!(in_a_row && same_parent)) {
            const int count = in_a_row ? static_cast<int>(d_columns.size()) - column : 1;
            d_kernels.decode_projections(values(last), d_m - last, &d_columns[column], count,
                                         d_decisions[2 * column]);
            if (weights) {
                d_kernels.multiply(d_decisions[2 * column], weights, d_decisions[2 * column],
                                   2 * count);
            }
        }
        d_kernels.vote_first_order(values(last), d_m - last, &d_columns[column], 1, 1,
                                   d_decisions[2 * column], returned(last), merge(last));
        for (level = last - 1; level >= 0; level--) {
            d_kernels.vote_min_sum(values(level), d_m - level, path[level], returned(level + 1),
                                   returned(level), merge(level));
        }
    }

    int d_m;
    int d_n;
    int d_r;
    CpaArchitecture d_adders;
    //! Each processing unit's first subspace, and its next.
    std::vector<SubspacePath> d_starts;
    std::vector<SubspacePath> d_paths;
    //! The subspace whose chain d_projected holds.
    SubspacePath d_current{};
    Rows<T> d_projected;
    Rows<T> d_returned;
    std::vector<uint16_t> d_columns;
    Rows<T> d_decisions;
    Rows<T> d_tree;
    Rows<T> d_accumulator;
    std::vector<double> d_total;
    std::optional<LoneFrame<T>> d_lone;
};

} // namespace gr::reedmuller
