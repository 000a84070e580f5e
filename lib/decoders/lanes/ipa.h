// SPDX-License-Identifier: GPL-3.0-or-later
//
// Iterative projection-aggregation (IPA), section II-C of the paper. One iteration projects the
// frame on every column (equation (4)), decodes each projection the same way down to first order,
// and replaces each value by the average of its votes (equations (5) and (6)).
//
// IUPA is the same with fewer projections; see iupa.h. RPA and RUPA are IPA and IUPA whose inner
// levels iterate too.
#pragma once

#include "decoders/lanes/ipa_lone_frame.h"
#include "decoders/lanes/iterative.h"

#include <optional>

namespace gr::reedmuller {

//! IPA, IUPA, RPA and RUPA, which differ only in their plans.
template <typename T>
class IpaDecoder final : public IterativeDecoder<T>
{
public:
    IpaDecoder(const Plan& plan, ProjectionKernels<T>& kernels, LaneKernels<SumOf<T>>& sum_kernels)
        : IterativeDecoder<T>(plan, kernels, sum_kernels), d_top(plan, kernels, 0)
    {
    }

private:
    void iterate(T* rows, bool early_stop) override
    {
        d_top.iterate(rows, d_top.schedule_under(0), early_stop, rows);
    }

    size_t most_frames_alone() const override
    {
        if (this->d_plan.inner_iterations) {
            return 0;
        }
        const size_t slots = d_top.schedule_under(0).columns.size();
        // At order 2, moving values into lanes is most of a lone frame's work.
        return d_top.inner() ? LoneFrame<T>::most_frames(this->d_kernels, slots) : 1;
    }

    void iterate_alone(SumOf<T>* frame) override
    {
        // Bytes take more steps, which pays only if they save a vector.
        const int slots = static_cast<int>(d_top.schedule_under(0).columns.size());
        if (slots <= this->d_sum_kernels.lanes()) {
            iterate_alone_on(this->d_sum_kernels, d_lone_in_sums, frame);
        } else {
            iterate_alone_on(this->d_kernels, d_lone, frame);
        }
    }

    template <typename Kernels, typename Lone>
    void iterate_alone_on(Kernels& kernels, std::optional<Lone>& lone, SumOf<T>* frame)
    {
        if (!lone) {
            lone.emplace(this->d_plan, kernels);
        }
        lone->iterate(frame);
    }

    IpaLevel<T> d_top;
    std::optional<IpaLoneFrame<T>> d_lone;
    std::optional<IpaLoneFrame<SumOf<T>>> d_lone_in_sums;
};

} // namespace gr::reedmuller
