// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/bits.h"
#include "decoders/lanes/schedule.h"
#include "decoders/lanes/vote_sum.h"

namespace gr::reedmuller {

//! Adds up votes as a Schedule says. A divider tree keeps one partial average per height.
template <typename T>
class Tally
{
public:
    Tally(ProjectionKernels<T>& kernels, int rows, int largest_tree)
        : d_kernels(kernels),
          d_rows(rows),
          d_sum(kernels, rows),
          d_partials(kernels.make_rows(rows * ceil_log2(largest_tree)))
    {
    }

    /*!
     * Adds up the schedule's votes. vote(first, count, tree, rows, how) must merge those columns
     * into `rows` as ProjectionKernels::vote_first_order() does, for trees up to `widest_tree`.
     */
    template <typename Vote>
    void run(const Schedule& schedule, int widest_tree, const Vote& vote)
    {
        constexpr int most = VoteSum<T>::most_at_once;
        const int total = static_cast<int>(schedule.columns.size());
        d_sum.clear();
        // The short stretch comes first, so that the rest of IUPA's start at multiples of eight.
        for (int next = 0, count = 0; next < schedule.summed; next += count) {
            count = (schedule.summed - next - 1) % most + 1;
            d_sum.add(count, [&](T* votes, Merge how) { vote(next, count, 1, votes, how); });
        }
        const int tree = schedule.tree_size;
        d_is_one_tree = tree == total && schedule.tree_weight == 1;
        for (int next = schedule.summed, count = tree; next < total; next += count) {
            if (tree <= widest_tree) {
                count = std::min(total - next, most * tree);
                vote(next, count, tree, partial(0), Merge::store);
            } else {
                average(next, tree, widest_tree, 0, Merge::store, vote);
            }
            if (!d_is_one_tree) {
                d_sum.add_scaled(partial(0), schedule.tree_weight);
            }
        }
    }

    //! The hard decision on what run() found.
    void decide(T* word)
    {
        if (d_is_one_tree) {
            d_kernels.hard_decide(partial(0), word, d_rows);
        } else {
            d_kernels.decide_sums(d_sum.total(), word, d_rows);
        }
    }

    //! The average of the votes that run() added up, rounded down if `whole`.
    void write_average(const Schedule& schedule, bool whole, T* result)
    {
        if (d_is_one_tree) {
            d_kernels.merge(partial(0), result, d_rows, Merge::store);
            return;
        }
        if (schedule.divisor > 1) {
            divide(d_sum.total(), schedule.divisor);
        }
        d_kernels.scale_down(d_sum.total(), schedule.shift, whole, result, d_rows);
    }

    //! Adapts vote(column, rows, how), which takes one column, for run() with no trees.
    template <typename Vote>
    void run_singly(const Schedule& schedule, const Vote& vote)
    {
        run(schedule, 1, [&](int first, int count, int /*tree*/, T* votes, Merge how) {
            for (int i = first; i < first + count; i++, how = Merge::add) {
                if (schedule.columns[i] == 0) {
                    std::fill_n(votes, d_rows * d_kernels.lanes(), 0);
                } else {
                    vote(i, votes, how);
                }
            }
        });
    }

private:
    T* partial(int height) const { return d_partials[height * d_rows]; }

    //! Rounds down. A float divides numbers so small closely enough, and unlike an int it does so
    //! in vectors. The offset makes each quotient positive, so that dropping its fraction rounds
    //! down.
    void divide(SumOf<T>* sums, int divisor) const
    {
        constexpr int offset = 128;
        const auto by = static_cast<float>(divisor);
        std::transform(sums, sums + d_rows * d_kernels.lanes(), sums, [by](float sum) {
            return static_cast<int>((sum + offset * by) / by) - offset;
        });
    }

    //! Merges one divider tree into partial(height).
    template <typename Vote>
    void average(int first, int count, int widest_tree, int height, Merge how, const Vote& vote)
    {
        if (count == widest_tree) {
            vote(first, count, count, partial(height), how);
            return;
        }
        const int own = how == Merge::store ? height : height + 1;
        average(first, count / 2, widest_tree, own, Merge::store, vote);
        average(first + count / 2, count / 2, widest_tree, own, Merge::average, vote);
        if (own != height) {
            d_kernels.merge(partial(own), partial(height), d_rows, how);
        }
    }

    ProjectionKernels<T>& d_kernels;
    int d_rows;
    //! The result is then in partial(0).
    bool d_is_one_tree = false;
    VoteSum<T> d_sum;
    Rows<T> d_partials;
};

} // namespace gr::reedmuller
