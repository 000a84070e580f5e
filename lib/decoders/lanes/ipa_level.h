// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/moebius.h"
#include "decoders/lanes/tally.h"

#include <array>

namespace gr::reedmuller {

//! One level of IPA, IUPA, RPA or RUPA, which owns the levels below it.
template <typename T>
class IpaLevel
{
public:
    IpaLevel(const Plan& plan, ProjectionKernels<T>& kernels, int depth)
        : d_plan(plan),
          d_kernels(kernels),
          d_m(plan.code.m() - depth),
          d_r(plan.code.r() - depth),
          d_schedules(plan, depth),
          d_tally(kernels, size(), plan.options.fixed_point ? size() : 1),
          d_projected(kernels.make_rows(size() / 2)),
          d_decided(kernels.make_rows(2 * size())),
          d_inner(d_r > 2 ? std::make_unique<IpaLevel>(plan, kernels, depth + 1) : nullptr)
    {
    }

    const LevelSchedules& schedules() const { return d_schedules; }
    const Schedule& schedule_under(int parent) const { return d_schedules.under(parent); }
    //! Null where projections are first-order.
    IpaLevel* inner() const { return d_inner.get(); }

    //! One iteration: writes the average of x's votes, which may replace x.
    void iterate(const T* x, const Schedule& schedule, bool early_stop, T* average)
    {
        tally_votes(x, schedule, nullptr, early_stop);
        d_tally.write_average(schedule, d_plan.limit() != 0, average);
    }

    //! The same in place, where each projection is known to decode to that of the word `guess`.
    void iterate_as_guessed(T* x, const T* guess, const Schedule& schedule)
    {
        d_tally.run_singly(schedule, [&](int i, T* votes, Merge how) {
            d_kernels.project(guess, d_m, schedule.columns[i], d_decided[0]);
            d_kernels.vote(x, d_m, schedule.columns[i], d_decided[0], votes, how);
        });
        d_tally.write_average(schedule, d_plan.limit() != 0, x);
    }

    /*!
     * The hard decision after one iteration. Where lanes differ in which columns they run,
     * `weights` has two equal rows for each column: 1 in the lanes that run it, else 0.
     */
    void decide_once(const T* x, const Schedule& schedule, const T* weights, T* word)
    {
        tally_votes(x, schedule, weights, false);
        d_tally.decide(word);
    }

private:
    int size() const { return 1 << d_m; }

    void tally_votes(const T* x, const Schedule& schedule, const T* weights, bool early_stop)
    {
        const uint16_t* columns = schedule.columns.data();
        if (!d_inner) {
            const int total = static_cast<int>(schedule.columns.size());
            d_kernels.decode_projections(x, d_m, columns, total, d_decided[0]);
            if (weights) {
                d_kernels.multiply(d_decided[0], weights, d_decided[0], 2 * total);
            }
            d_tally.run(schedule, d_kernels.widest_tree(),
                        [&](int first, int count, int tree, T* votes, Merge how) {
                            d_kernels.vote_first_order(x, d_m, columns + first, count, tree,
                                                       d_decided[2 * first], votes, how);
                        });
            return;
        }
        d_tally.run_singly(schedule, [&](int i, T* votes, Merge how) {
            d_kernels.project(x, d_m, columns[i], d_projected[0]);
            d_inner->decide(d_projected[0], columns[i], early_stop, d_decided[0]);
            for (int t = 0; weights && t < size() / 2; t++) {
                d_kernels.multiply(d_decided[t], weights + 2 * i * d_kernels.lanes(), d_decided[t],
                                   1);
            }
            d_kernels.vote(x, d_m, columns[i], d_decided[0], votes, how);
        });
    }

    //! Decodes x, which it may change, as an inner level.
    void decide(T* x, int parent, bool early_stop, T* word)
    {
        const Schedule& schedule = schedule_under(parent);
        if (!d_plan.inner_iterations) {
            decide_once(x, schedule, nullptr, word);
            return;
        }
        for (int i = 0; i < d_plan.iterations(); i++) {
            if (!early_stop) {
                iterate(x, schedule, early_stop, x);
            } else if (!iterate_unless_codeword(x, schedule, word)) {
                break;
            }
        }
        d_kernels.hard_decide(x, word, size());
    }

    //! Iterates the lanes that hold no codeword, and returns whether there were any.
    bool iterate_unless_codeword(T* x, const Schedule& schedule, T* spare)
    {
        const int lanes = d_kernels.lanes();
        d_kernels.hard_decide(x, spare, size());
        moebius_transform(d_kernels, spare, d_m);
        std::array<T, max_lanes> lowest{};
        for (int mask = 0; mask < size(); mask++) {
            for (int lane = 0; popcount(mask) > d_r && lane < lanes; lane++) {
                lowest[lane] = std::min(lowest[lane], spare[mask * lanes + lane]);
            }
        }
        if (*std::min_element(lowest.begin(), lowest.begin() + lanes) == 0) {
            return false;
        }
        iterate(x, schedule, true, spare);
        for (int row = 0; row < size() * lanes; row += lanes) {
            for (int lane = 0; lane < lanes; lane++) {
                x[row + lane] = lowest[lane] < 0 ? spare[row + lane] : x[row + lane];
            }
        }
        return true;
    }

    const Plan& d_plan;
    ProjectionKernels<T>& d_kernels;
    int d_m;
    int d_r;
    LevelSchedules d_schedules;
    Tally<T> d_tally;
    Rows<T> d_projected;
    //! The inner level's word, or every column's first-order decision.
    Rows<T> d_decided;
    std::unique_ptr<IpaLevel> d_inner;
};

} // namespace gr::reedmuller
