// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/subspaces.h"
#include "decoders/lanes/vote_sum.h"
#include "decoders/plan.h"

namespace gr::reedmuller {

/*!
 * \brief The votes of CPA's subspaces.
 *
 * A coset's min-sum is a chain of projections. Going back up that chain, the min-sum of a
 * position's other members is its partner's value joined with what its pair was sent.
 */
template <typename T>
class CpaVotes
{
public:
    CpaVotes(const Code& code, ProjectionKernels<T>& kernels)
        : d_kernels(kernels),
          d_m(code.m()),
          d_n(code.n()),
          d_last(code.r() - 2),
          d_projected(kernels.make_rows(d_n)),
          d_returned(kernels.make_rows(d_last == 1 ? votes_per_byte * d_n / 2 : d_n)),
          d_decisions(kernels.make_rows(2 * unique_projections_end(d_m, code.r()))),
          d_all_zeros(kernels.make_rows(d_n >> (d_last + 1)))
    {
        std::fill_n(d_all_zeros[0], (d_n >> (d_last + 1)) * kernels.lanes(), 1);
    }

    //! Call it when x has changed. If `sure`, every projection is known to decode to bits of 0.
    void start(bool sure)
    {
        d_current = {};
        d_next = d_decided = 0;
        d_sure = sure;
    }

    //! Merges one subspace's votes. It is the first of `count` with one parent that will be asked
    //! for in a row, and their last projections are `columns`. They are quicker decided together.
    void vote(const T* x,
              const SubspacePath& path,
              const uint16_t* columns,
              int count,
              T* votes,
              Merge how)
    {
        // Level l >= 1 has n / 2^l rows, which start at that row.
        const auto values = [&](int level) -> const T* {
            return level == 0 ? x : d_projected[d_n >> level];
        };
        const auto returned = [&](int level) {
            return level == 0 ? votes : d_returned[d_n >> level];
        };
        const auto merge = [&](int level) { return level == 0 ? how : Merge::store; };

        int level = 0;
        while (level < d_last && path[level] == d_current[level]) {
            level++;
        }
        for (; level < d_last; level++) {
            d_kernels.project(values(level), d_m - level, path[level],
                              d_projected[d_n >> (level + 1)]);
        }
        d_current = path;

        if (d_next == d_decided) {
            decide(values(d_last), columns, count);
        }
        vote_on_last_level(values(d_last), columns, returned(d_last), merge(d_last));
        for (level = d_last - 1; level >= 0; level--) {
            d_kernels.vote_min_sum(values(level), d_m - level, path[level], returned(level + 1), 1,
                                   returned(level), merge(level));
        }
    }

    //! At order 3, adds the votes of these columns under the parent b. `weights`, if given, are
    //! those of a LoneFrame's group.
    void add_parent(
        const T* x, int b, const std::vector<uint16_t>& columns, const T* weights, VoteSum<T>& sum)
    {
        const int half = d_n / 2;
        const auto total = static_cast<int>(columns.size());
        T* projected = d_projected[half];
        d_kernels.project(x, d_m, b, projected);
        decide(projected, columns.data(), total);
        if (weights) {
            d_kernels.multiply(d_decisions[0], weights, d_decisions[0], 2 * total);
        }
        for (int first = 0; first < total; first += votes_per_byte) {
            const int count = std::min(votes_per_byte, total - first);
            for (int i = 0; i < count; i++) {
                vote_on_last_level(projected, &columns[first + i], d_returned[i * half],
                                   Merge::store);
            }
            sum.add(count, [&](T* votes, Merge how) {
                d_kernels.vote_min_sum(x, d_m, b, d_returned[0], count, votes, how);
            });
        }
    }

private:
    void decide(const T* x, const uint16_t* columns, int count)
    {
        d_next = 0;
        d_decided = count;
        if (!d_sure) {
            d_kernels.decode_projections(x, d_m - d_last, columns, count, d_decisions[0]);
        }
    }

    //! Takes the next of the columns that were decided.
    void vote_on_last_level(const T* x, const uint16_t* column, T* votes, Merge how)
    {
        const T* decision = d_decisions[2 * d_next++];
        if (d_sure) {
            d_kernels.vote(x, d_m - d_last, *column, d_all_zeros[0], votes, how);
        } else {
            d_kernels.vote_first_order(x, d_m - d_last, column, 1, 1, decision, votes, how);
        }
    }

    ProjectionKernels<T>& d_kernels;
    int d_m;
    int d_n;
    //! The level whose projections are first-order; the top is 0.
    int d_last;
    //! The subspace whose chain d_projected holds.
    SubspacePath d_current{};
    bool d_sure = false;
    //! How many columns d_decisions holds, and which of them votes next.
    int d_decided = 0;
    int d_next = 0;
    Rows<T> d_projected;
    Rows<T> d_returned;
    Rows<T> d_decisions;
    //! The first-order word whose bits are all 0.
    Rows<T> d_all_zeros;
};

} // namespace gr::reedmuller
