// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/subspaces.h"
#include "decoders/lanes/schedule.h"
#include "decoders/lanes/vote_sum.h"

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
          d_columns(column_range(0, unique_projections_end(d_m, code.r()))),
          d_projected(kernels.make_rows(d_n)),
          d_returned(kernels.make_rows(d_last == 1 ? votes_per_byte * d_n / 2 : d_n)),
          d_decisions(kernels.make_rows(2 * d_columns.size())),
          d_all_zeros(kernels.make_rows(d_columns.size() / 2))
    {
        std::fill_n(d_all_zeros[0], d_columns.size() / 2 * kernels.lanes(), 1);
    }

    //! Call it when x has changed. If `sure`, every projection is known to decode to bits of 0.
    void start(bool sure)
    {
        d_current = {};
        d_sure = sure;
    }

    //! Merges one subspace's votes. `in_a_row` promises the rest of its parent's columns next,
    //! which are quicker decided together.
    void vote(const T* x, const SubspacePath& path, bool in_a_row, T* votes, Merge how)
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
        const bool same_parent = level == d_last && d_current[d_last] != 0;
        for (; level < d_last; level++) {
            d_kernels.project(values(level), d_m - level, path[level],
                              d_projected[d_n >> (level + 1)]);
        }
        d_current = path;

        const int column = path[d_last];
        if (!(in_a_row && same_parent)) {
            decide(values(d_last), column, in_a_row ? columns_from(column) : 1);
        }
        vote_on_last_level(values(d_last), column, returned(d_last), merge(d_last));
        for (level = d_last - 1; level >= 0; level--) {
            d_kernels.vote_min_sum(values(level), d_m - level, path[level], returned(level + 1), 1,
                                   returned(level), merge(level));
        }
    }

    /*!
     * At order 3, adds the votes of parent b's columns from `first` on. `weights`, if given, are
     * those of a LoneFrame's group, from that column on.
     */
    void add_parent(const T* x, int b, int first, const T* weights, VoteSum<T>& sum)
    {
        const int half = d_n / 2;
        T* projected = d_projected[half];
        d_kernels.project(x, d_m, b, projected);
        decide(projected, first, columns_from(first));
        if (weights) {
            d_kernels.multiply(d_decisions[2 * first], weights, d_decisions[2 * first],
                               2 * columns_from(first));
        }
        for (int column = first; column < half; column += votes_per_byte) {
            const int count = std::min(votes_per_byte, half - column);
            for (int i = 0; i < count; i++) {
                vote_on_last_level(projected, column + i, d_returned[i * half], Merge::store);
            }
            sum.add(count, [&](T* votes, Merge how) {
                d_kernels.vote_min_sum(x, d_m, b, d_returned[0], count, votes, how);
            });
        }
    }

private:
    int columns_from(int first) const { return static_cast<int>(d_columns.size()) - first; }

    void decide(const T* x, int first, int count)
    {
        if (!d_sure) {
            d_kernels.decode_projections(x, d_m - d_last, &d_columns[first], count,
                                         d_decisions[2 * first]);
        }
    }

    void vote_on_last_level(const T* x, int column, T* votes, Merge how)
    {
        if (d_sure) {
            d_kernels.vote(x, d_m - d_last, column, d_all_zeros[0], votes, how);
        } else {
            d_kernels.vote_first_order(x, d_m - d_last, &d_columns[column], 1, 1,
                                       d_decisions[2 * column], votes, how);
        }
    }

    ProjectionKernels<T>& d_kernels;
    int d_m;
    int d_n;
    //! The level whose projections are first-order; the top is 0.
    int d_last;
    std::vector<uint16_t> d_columns;
    //! The subspace whose chain d_projected holds.
    SubspacePath d_current{};
    bool d_sure = false;
    Rows<T> d_projected;
    Rows<T> d_returned;
    Rows<T> d_decisions;
    //! The first-order word whose bits are all 0.
    Rows<T> d_all_zeros;
};

} // namespace gr::reedmuller
