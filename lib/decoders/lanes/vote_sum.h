// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/projection_kernels.h"

#include <utility>

namespace gr::reedmuller {

//! An exact sum of votes. Bytes hold only a few, so those move on to 16 bits in time.
template <typename T>
class VoteSum
{
    using Sum = SumOf<T>;
    static constexpr bool widens = !std::is_same_v<T, Sum>;

public:
    //! The most votes that one call of add() takes.
    static constexpr int most_at_once = widens ? votes_per_byte : INT16_MAX;

    VoteSum(ProjectionKernels<T>& kernels, int rows)
        : d_kernels(kernels),
          d_rows(rows),
          d_recent(kernels.make_rows(widens ? rows : 0)),
          d_sums(kernels.make_sums(rows))
    {
    }

    void clear()
    {
        d_waiting = 0;
        d_how = Merge::store;
    }

    //! vote(rows, how) must merge the sum of `count` votes into `rows`.
    template <typename Vote>
    void add(int count, const Vote& vote)
    {
        if constexpr (widens) {
            if (d_waiting + count > most_at_once) {
                widen();
            }
            vote(d_recent[0], d_waiting == 0 ? Merge::store : Merge::add);
            d_waiting += count;
        } else {
            vote(d_sums[0], std::exchange(d_how, Merge::add));
        }
    }

    void add_scaled(const T* votes, int weight)
    {
        d_kernels.add_scaled(votes, weight, d_sums[0], d_rows, std::exchange(d_how, Merge::add));
    }

    //! The sum so far, which the caller may change.
    Sum* total()
    {
        widen();
        if (std::exchange(d_how, Merge::add) == Merge::store) {
            std::fill_n(d_sums[0], d_rows * d_kernels.lanes(), 0);
        }
        return d_sums[0];
    }

private:
    void widen()
    {
        if (std::exchange(d_waiting, 0) > 0) {
            add_scaled(d_recent[0], 1);
        }
    }

    ProjectionKernels<T>& d_kernels;
    int d_rows;
    //! The votes in d_recent.
    int d_waiting = 0;
    //! `store` until d_sums holds something.
    Merge d_how = Merge::store;
    Rows<T> d_recent;
    Rows<Sum> d_sums;
};

} // namespace gr::reedmuller
