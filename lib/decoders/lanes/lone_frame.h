// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/bits.h"
#include "decoders/lanes/schedule.h"
#include "kernels/projection_kernels.h"

#include <array>

namespace gr::reedmuller {

/*!
 * \brief Puts a single frame's top-level projections in the lanes.
 *
 * Each lane gets its cosets' leaders and then their partners, so that in every lane the
 * projection is the one on n / 2. Votes come back as frames.
 */
template <typename T>
class LoneFrame
{
public:
    //! One vector of projections.
    struct Group {
        //! Covers what the level below runs in any lane.
        Schedule inner;
        //! Two equal rows for each of its columns: 1 in the lanes that run it, else 0.
        Rows<T> weights;
        //! A row for each swap: 1 in the lanes that take it.
        Rows<T> swapped;
    };

    //! `inner` is null where projections are first-order.
    LoneFrame(ProjectionKernels<T>& kernels,
              int m,
              const Schedule& top,
              const LevelSchedules* inner)
        : d_kernels(kernels),
          d_m(m),
          d_n(1 << m),
          d_lanes(kernels.lanes()),
          d_pairs(kernels.make_rows(d_n)),
          d_pair_votes(kernels.make_rows(d_n)),
          d_votes(kernels.make_rows(d_lanes * rows()))
    {
        const auto& columns = top.columns;
        for (size_t first = 0; first < columns.size(); first += d_lanes) {
            const size_t end = std::min(first + d_lanes, columns.size());
            d_groups.push_back(make_group({ &columns[first], columns.data() + end }, inner));
        }
        for (int lane = 0; lane < d_lanes; lane++) {
            d_lane_votes[lane] = d_votes[lane * rows()];
        }
    }

    //! Up to this many frames are quicker one by one: each costs up to three times its share
    //! of a vector that its projections fill.
    static size_t most_frames(const ProjectionKernels<T>& kernels, size_t projections)
    {
        return std::min<size_t>(kernels.lanes(), projections) / 3;
    }

    //! A frame's positions lie along the lanes of this many rows.
    int rows() const { return std::max(1, d_n / d_lanes); }

    void start(const T* frame)
    {
        std::fill_n(d_copies.begin(), d_lanes, frame);
        d_group = -1;
    }

    /*!
     * The votes of the top level's i-th column, as a frame. Take them in order: on reaching
     * a group it calls vote(pairs, group, votes), which must project and vote on n / 2.
     */
    template <typename Vote>
    const T* votes_of(int i, const Vote& vote)
    {
        if (i / d_lanes != d_group) {
            d_group = i / d_lanes;
            d_kernels.to_lanes(d_copies.data(), d_n, d_pairs[0]);
            for (int step = 0; step < swaps(); step++) {
                swap(step, d_pairs[0]);
            }
            vote(d_pairs[0], d_groups[d_group], d_pair_votes[0]);
            for (int step = swaps() - 1; step >= 0; step--) {
                swap(step, d_pair_votes[0]);
            }
            d_kernels.from_lanes(d_pair_votes[0], d_n, d_lane_votes.data());
        }
        return d_lane_votes[i % d_lanes];
    }

private:
    // The first m - 1 swaps carry the position bit at b's highest to the top. The others flip
    // b's lower bits in the upper half.
    int swaps() const { return 2 * (d_m - 1); }

    bool takes_swap(int step, int b) const
    {
        const int highest = floor_log2(std::max(b, 1));
        const int bit = step % (d_m - 1);
        return step == bit ? highest <= bit : bit < highest && (b >> bit & 1) != 0;
    }

    void swap(int step, T* x)
    {
        const int bit = step % (d_m - 1);
        const T* lanes = d_groups[d_group].swapped[step];
        if (step == bit) {
            d_kernels.swap_rows(x, d_m, bit, bit + 1, 3 << bit, lanes);
        } else {
            d_kernels.swap_rows(x, d_m, bit, d_m - 1, 1 << bit, lanes);
        }
    }

    Group make_group(const std::vector<uint16_t>& columns, const LevelSchedules* inner) const
    {
        std::vector<const Schedule*> own;
        for (size_t lane = 0; inner && lane < columns.size(); lane++) {
            own.push_back(&inner->under(columns[lane]));
        }
        const Schedule all = inner ? covering(own) : Schedule{};
        Group group{ all, d_kernels.make_rows(2 * all.columns.size()),
                     d_kernels.make_rows(swaps()) };
        for (size_t lane = 0; lane < columns.size(); lane++) {
            for (size_t i = 0; i < all.columns.size(); i++) {
                const auto& runs = own[lane]->columns;
                group.weights[2 * i][lane] = group.weights[2 * i + 1][lane] =
                    std::count(runs.begin(), runs.end(), all.columns[i]);
            }
            for (int step = 0; step < swaps(); step++) {
                group.swapped[step][lane] = takes_swap(step, columns[lane]);
            }
        }
        return group;
    }

    ProjectionKernels<T>& d_kernels;
    int d_m;
    int d_n;
    int d_lanes;
    std::vector<Group> d_groups;
    //! The group whose votes d_votes holds.
    int d_group = -1;
    Rows<T> d_pairs;
    Rows<T> d_pair_votes;
    Rows<T> d_votes;
    std::array<const T*, max_lanes> d_copies{};
    std::array<T*, max_lanes> d_lane_votes{};
};

} // namespace gr::reedmuller
