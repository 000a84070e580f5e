// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/batch.h"

namespace gr::reedmuller {

//! Repeats an iteration, regrouping each time so that stopped frames give up their lanes.
template <typename T>
class IterativeDecoder : public BatchDecoder<T>
{
public:
    IterativeDecoder(const Plan& plan, LaneKernels<T>& kernels)
        : d_plan(plan), d_kernels(kernels), d_rows(kernels.make_rows(plan.code.n()))
    {
    }

    void decode(Batch<T>& batch, FrameList& frames, bool early_stop) final
    {
        const auto stops = [&](uint32_t frame, int done) {
            d_kernels.pack_signs(batch.values[frame], d_plan.code.n(), batch.words[frame]);
            batch.iterations[frame] = done;
            return done == d_plan.iterations() ||
                   (early_stop && d_plan.code.packed().is_codeword(batch.words[frame]));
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
    virtual void iterate_alone(T* /*frame*/) {}

    const Plan& d_plan;
    LaneKernels<T>& d_kernels;

private:
    void iterate_frames(Batch<T>& batch, const FrameList& frames, bool early_stop)
    {
        const int lanes = d_kernels.lanes();
        size_t first = 0;
        for (; first + most_frames_alone() < frames.size(); first += lanes) {
            const auto group = batch.lanes_from(frames, first, lanes);
            d_kernels.to_lanes(group.data(), d_plan.code.n(), d_rows[0]);
            iterate(d_rows[0], early_stop);
            d_kernels.from_lanes(d_rows[0], d_plan.code.n(), group.data());
        }
        for (; first < frames.size(); first++) {
            iterate_alone(batch.values[frames[first]]);
        }
    }

    Rows<T> d_rows;
};

} // namespace gr::reedmuller
