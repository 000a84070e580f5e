// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/bits.h"
#include "decoders/lanes/schedule.h"
#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

//! Adds up votes as a Schedule says. A divider tree keeps one partial average per height.
template <typename T>
class Tally
{
public:
    Tally(LaneKernels<T>& kernels, int rows, int largest_tree)
        : d_kernels(kernels),
          d_rows(rows),
          d_sum(kernels.make_rows(rows)),
          d_partials(kernels.make_rows(rows * ceil_log2(largest_tree)))
    {
    }

    /*!
     * Returns the sum, not yet shifted. vote(first, count, tree, rows, how) must merge those
     * columns into `rows` as LaneKernels::vote_first_order() does, for trees up to `widest_tree`.
     */
    template <typename Vote>
    T* run(const Schedule& schedule, int widest_tree, const Vote& vote)
    {
        const int total = static_cast<int>(schedule.columns.size());
        int next = schedule.summed;
        if (next > 0) {
            vote(0, next, 1, d_sum[0], Merge::store);
        }
        while (next < total) {
            // Trees that the voter can take whole, it can take all at once.
            const int count = schedule.tree_size <= widest_tree ? total - next : schedule.tree_size;
            if (schedule.tree_size <= widest_tree) {
                vote(next, count, schedule.tree_size, partial(0), Merge::store);
            } else {
                average(next, count, widest_tree, 0, Merge::store, vote);
            }
            if (count == total && schedule.tree_weight == 1) {
                return partial(0);
            }
            if (next == 0) {
                std::fill_n(d_sum[0], d_rows * d_kernels.lanes(), 0);
            }
            d_kernels.add_scaled(partial(0), schedule.tree_weight, d_sum[0], d_rows);
            next += count;
        }
        return d_sum[0];
    }

    //! Adapts vote(column, rows, how), which takes one column, for run() with no trees.
    template <typename Vote>
    T* run_singly(const Schedule& schedule, const Vote& vote)
    {
        return run(schedule, 1, [&](int first, int count, int /*tree*/, T* votes, Merge how) {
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

    LaneKernels<T>& d_kernels;
    int d_rows;
    Rows<T> d_sum;
    Rows<T> d_partials;
};

} // namespace gr::reedmuller
