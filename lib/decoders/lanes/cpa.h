// SPDX-License-Identifier: GPL-3.0-or-later
//
// Collapsed projection-aggregation (CPA), section II-D of the paper. One iteration projects the
// frame straight onto each (r-1)-dimensional subspace and decodes that first-order word. A
// position's vote is the min-sum of the rest of its coset, negated if the coset decoded to 1, and
// the average vote is its new value (equation (7)). A CpaArchitecture adds the votes as the chip of
// section V does.
#pragma once

#include "decoders/lanes/cpa_accumulator.h"
#include "decoders/lanes/cpa_votes.h"
#include "decoders/lanes/iterative.h"
#include "decoders/lanes/lone_frame.h"

#include <optional>

namespace gr::reedmuller {

//! An iteration at order 3 on a single frame. A parent's votes travel as one sum, so T is no byte.
template <typename T>
class CpaLoneFrame
{
public:
    CpaLoneFrame(const Plan& plan, ProjectionKernels<T>& kernels)
        : d_kernels(kernels),
          d_n(plan.code.n()),
          d_top(LevelSchedules(plan, 0).under(0)),
          d_inner(plan, 1),
          d_lone(kernels, plan.code.m(), d_top, &d_inner),
          d_votes(plan.code, kernels),
          d_parent(kernels, d_n),
          d_accumulator(plan, kernels, d_lone.rows()),
          d_average(kernels.make_rows(d_lone.rows()))
    {
    }

    void iterate(T* frame)
    {
        const auto vote_in_lanes = [this](const T* pairs, const auto& group, T* votes) {
            d_parent.clear();
            d_votes.add_parent(pairs, d_n / 2, group.inner.columns, group.weights[0], d_parent);
            d_kernels.merge(d_parent.total(), votes, d_n, Merge::store);
        };
        const auto add_parent = [&](int i, VoteSum<T>& sum) {
            sum.add(1, [&](T* votes, Merge how) {
                d_kernels.merge(d_lone.votes_of(i, vote_in_lanes), votes, d_lone.rows(), how);
            });
        };
        d_lone.start(frame);
        d_accumulator.run(d_top.columns.size() - 1, d_n / 2 - 1, add_parent, nullptr, d_average[0]);
        std::copy_n(d_average[0], d_n, frame);
    }

private:
    ProjectionKernels<T>& d_kernels;
    int d_n;
    Schedule d_top;
    LevelSchedules d_inner;
    LoneFrame<T> d_lone;
    CpaVotes<T> d_votes;
    VoteSum<T> d_parent;
    CpaAccumulator<T> d_accumulator;
    Rows<T> d_average;
};

template <typename T>
class CpaDecoder final : public IterativeDecoder<T>
{
    using Sum = SumOf<T>;
    using IterativeDecoder<T>::d_kernels;
    using IterativeDecoder<T>::d_plan;
    using IterativeDecoder<T>::d_sum_kernels;

public:
    CpaDecoder(const Plan& plan, ProjectionKernels<T>& kernels, LaneKernels<Sum>& sum_kernels)
        : IterativeDecoder<T>(plan, kernels, sum_kernels),
          d_m(plan.code.m()),
          d_n(plan.code.n()),
          d_r(plan.code.r()),
          d_adders(plan.cpa_architecture() ? *plan.cpa_architecture()
                                           : CpaArchitecture(1, "full", "full")),
          d_starts(stretch_starts(d_m, d_r, d_adders.pus())),
          d_paths(d_starts),
          d_columns(column_range(0, unique_projections_end(d_m, d_r))),
          d_votes(plan.code, kernels),
          d_step(kernels, d_n),
          d_accumulator(plan, kernels, d_n)
    {
        if (sums_by_parent()) {
            d_parents = LevelSchedules(plan, 0).under(0).columns;
            d_inner.emplace(plan, 1);
        } else if (const std::vector<int>* chosen = plan.chosen_projections()) {
            list_chosen(*chosen);
        }
    }

private:
    //! Without adders to model, order 3 takes a parent at a time, which a lone frame can do too.
    bool sums_by_parent() const { return d_r == 3 && !d_plan.cpa_architecture(); }

    void list_chosen(const std::vector<int>& numbers)
    {
        for (const int number : numbers) {
            d_chosen.push_back({ subspace_path(number, d_m, d_r), 1 });
            d_chosen_columns.push_back(d_chosen.back().path[d_r - 2]);
        }
        for (size_t i = d_chosen.size() - 1; i > 0; i--) {
            const SubspacePath& path = d_chosen[i].path;
            if (std::equal(path.begin(), path.begin() + d_r - 2, d_chosen[i - 1].path.begin())) {
                d_chosen[i - 1].siblings += d_chosen[i].siblings;
            }
        }
    }

    void iterate(T* rows, bool /*early_stop*/) override { average_votes(rows, nullptr); }

    //! The votes still pass the adders in order. Those are symmetric, so the signs can wait.
    void iterate_as_guessed(T* rows, const T* guess) override { average_votes(rows, guess); }

    void average_votes(T* rows, const T* guess)
    {
        d_votes.start(guess != nullptr);
        if (sums_by_parent()) {
            const auto add = [&](int i, VoteSum<T>& sum) { add_parent(rows, d_parents[i], sum); };
            d_accumulator.run(d_parents.size() - 1, d_n / 2 - 1, add, guess, rows);
            return;
        }
        if (!d_chosen.empty()) {
            const auto add = [&](int step, VoteSum<T>& sum) { add_chosen(rows, step - 1, sum); };
            d_accumulator.run(d_chosen.size(), 1, add, guess, rows);
            return;
        }
        d_paths = d_starts;
        d_accumulator.run(
            subspace_count(d_m, d_r) / d_adders.pus(), d_adders.pus(),
            [&](int /*cycle*/, VoteSum<T>& sum) { add_cycle(rows, sum); }, guess, rows);
    }

    size_t most_frames_alone() const override
    {
        if (!sums_by_parent()) {
            return 0;
        }
        // A lone frame's lanes run every column that any of them has, so it gains less from a
        // choice.
        const double share = d_plan.first_order_decodings() / subspace_count(d_m, d_r);
        return std::ceil(share * LoneFrame<T>::most_frames(d_kernels, d_n / 2));
    }

    void prepare_alone() override
    {
        if (!d_lone) {
            d_lone.emplace(d_plan, d_sum_kernels);
        }
    }

    void iterate_alone(Sum* frame) override { d_lone->iterate(frame); }

    void add_parent(const T* x, int b, VoteSum<T>& sum)
    {
        const std::vector<uint16_t>& columns = d_inner->under(b).columns;
        if constexpr (std::is_integral_v<T>) {
            d_votes.add_parent(x, b, columns, nullptr, sum);
        } else {
            // Summed apart, so that it rounds as a lone frame's does.
            d_step.clear();
            d_votes.add_parent(x, b, columns, nullptr, d_step);
            sum.add_scaled(d_step.total(), 1);
        }
    }

    void add_chosen(const T* x, int i, VoteSum<T>& sum)
    {
        sum.add(1, [&](T* votes, Merge how) {
            d_votes.vote(x, d_chosen[i].path, &d_chosen_columns[i], d_chosen[i].siblings, votes,
                         how);
        });
    }

    //! One subspace from each processing unit, through the adder tree into the accumulator.
    void add_cycle(const T* x, VoteSum<T>& sum)
    {
        const bool clamps = d_adders.adder_tree_saturates() || d_adders.accumulator_saturates();
        d_step.clear();
        for (SubspacePath& path : d_paths) {
            const int column = path[d_r - 2];
            const int in_a_row =
                d_paths.size() == 1 ? static_cast<int>(d_columns.size()) - column : 1;
            (clamps ? d_step : sum).add(1, [&](T* votes, Merge how) {
                d_votes.vote(x, path, &d_columns[column], in_a_row, votes, how);
            });
            advance(path, d_m, d_r);
        }
        if (clamps) {
            const int bits = d_adders.accumulator_bits(d_plan.options.fixed_point->bits());
            d_sum_kernels.add_clamped(
                d_step.total(),
                d_adders.adder_tree_saturates() ? d_plan.limit() : largest_exact<Sum>, sum.total(),
                d_adders.accumulator_saturates() ? (1 << (bits - 1)) - 1 : largest_exact<Sum>,
                d_n * d_kernels.lanes() / d_sum_kernels.lanes());
        }
    }

    struct Chosen {
        SubspacePath path;
        //! How many in a row, from this one on, have its parent.
        int siblings;
    };

    int d_m;
    int d_n;
    int d_r;
    CpaArchitecture d_adders;
    //! Each processing unit's first subspace, and its next.
    std::vector<SubspacePath> d_starts;
    std::vector<SubspacePath> d_paths;
    //! Every column of the last level, at its own number.
    std::vector<uint16_t> d_columns;
    //! If sums_by_parent(): the parents, after a dummy, and the columns under each.
    std::vector<uint16_t> d_parents;
    std::optional<LevelSchedules> d_inner;
    //! If not: any chosen subspaces, and the last projection of each.
    std::vector<Chosen> d_chosen;
    std::vector<uint16_t> d_chosen_columns;
    CpaVotes<T> d_votes;
    //! The votes of one cycle or one parent.
    VoteSum<T> d_step;
    CpaAccumulator<T> d_accumulator;
    std::optional<CpaLoneFrame<Sum>> d_lone;
};

} // namespace gr::reedmuller
