// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/batch.h"

namespace gr::reedmuller {

/*!
 * \brief Repeats an iteration, regrouping each time so that stopped frames give up their lanes.
 *
 * The iteration runs on lanes of T. The batch holds SumOf<T>, which its other users need.
 */
template <typename T>
class IterativeDecoder : public BatchDecoder<SumOf<T>>
{
public:
    using Sum = SumOf<T>;

    //! Unless T is a byte, `kernels` and `sum_kernels` are the same object.
    IterativeDecoder(const Plan& plan, ProjectionKernels<T>& kernels, LaneKernels<Sum>& sum_kernels)
        : d_plan(plan),
          d_kernels(kernels),
          d_sum_kernels(sum_kernels),
          d_rows(kernels.make_rows(plan.code.n())),
          d_narrowed(narrows ? kernels.lanes() : 0, plan.code.n())
    {
    }

    void decode(Batch<Sum>& batch, FrameList& frames, bool early_stop) final
    {
        const auto stops = [&](uint32_t frame, int done) {
            batch.iterations[frame] = done;
            const bool last = done == d_plan.iterations();
            if (last || early_stop) {
                d_sum_kernels.pack_signs(batch.values[frame], d_plan.code.n(), batch.words[frame]);
            }
            return last || (early_stop && d_plan.code.packed().is_codeword(batch.words[frame]));
        };
        for (int done = 0; !frames.empty(); done++) {
            const auto stopped = [&](uint32_t frame) { return stops(frame, done); };
            frames.erase(std::remove_if(frames.begin(), frames.end(), stopped), frames.end());
            iterate_frames(batch, frames, early_stop);
        }
    }

protected:
    //! Replaces each lane's values by the average of its votes.
    virtual void iterate(T* rows, bool early_stop) = 0;
    //! Up to this many frames are quicker one by one, through iterate_alone().
    virtual size_t most_frames_alone() const { return 0; }
    virtual void iterate_alone(Sum* /*frame*/) {}

    const Plan& d_plan;
    ProjectionKernels<T>& d_kernels;
    LaneKernels<Sum>& d_sum_kernels;

private:
    static constexpr bool narrows = !std::is_same_v<T, Sum>;

    void iterate_frames(Batch<Sum>& batch, const FrameList& frames, bool early_stop)
    {
        const int lanes = d_kernels.lanes();
        size_t first = 0;
        for (; first + most_frames_alone() < frames.size(); first += lanes) {
            const auto group = batch.lanes_from(frames, first, lanes);
            if constexpr (narrows) {
                iterate_narrowed(group.data(), early_stop);
            } else {
                iterate_group(group.data(), early_stop);
            }
        }
        for (; first < frames.size(); first++) {
            iterate_alone(batch.values[frames[first]]);
        }
    }

    void iterate_group(T* const* group, bool early_stop)
    {
        d_kernels.to_lanes(group, d_plan.code.n(), d_rows[0]);
        iterate(d_rows[0], early_stop);
        d_kernels.from_lanes(d_rows[0], d_plan.code.n(), group);
    }

    void iterate_narrowed(Sum* const* group, bool early_stop)
    {
        const int n = d_plan.code.n();
        std::array<T*, max_lanes> narrowed;
        for (int lane = 0; lane < d_kernels.lanes(); lane++) {
            narrowed[lane] = d_narrowed[lane];
            std::copy_n(group[lane], n, narrowed[lane]);
        }
        iterate_group(narrowed.data(), early_stop);
        for (int lane = 0; lane < d_kernels.lanes(); lane++) {
            std::copy_n(narrowed[lane], n, group[lane]);
        }
    }

    Rows<T> d_rows;
    //! A frame for each lane.
    Rows<T> d_narrowed;
};

} // namespace gr::reedmuller
