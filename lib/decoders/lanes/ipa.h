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
        : IterativeDecoder<T>(plan, kernels, sum_kernels),
          d_top(plan, kernels, 0),
          d_spare(kernels.make_rows(3 * plan.code.n()))
    {
    }

private:
    void iterate(T* rows, bool early_stop) override
    {
        d_top.iterate(rows, d_top.schedule_under(0), early_stop, rows);
    }

    void iterate_as_guessed(T* rows, const T* guess) override
    {
        const Code& code = this->d_plan.code;
        if (this->d_plan.chosen_projections()) {
            this->d_kernels.multiply(rows, guess, rows, code.n());
            d_top.iterate_as_guessed(rows, guess, d_top.schedule_under(0));
            return;
        }
        const auto& columns = d_top.schedule_under(0).columns;
        T* average = d_spare[2 * code.n()];
        this->d_kernels.average_as_guessed(rows, guess, code.m(), columns.data(),
                                           static_cast<int>(columns.size()),
                                           this->d_plan.limit() != 0, d_spare[0], average);
        this->d_kernels.merge(average, rows, code.n(), Merge::store);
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

    void prepare_alone() override
    {
        if (d_lone || d_lone_in_sums) {
            return;
        }
        // Bytes take more steps, which pays only if they save a vector.
        const int slots = static_cast<int>(d_top.schedule_under(0).columns.size());
        if (slots <= this->d_sum_kernels.lanes()) {
            d_lone_in_sums.emplace(this->d_plan, this->d_sum_kernels);
        } else {
            d_lone.emplace(this->d_plan, this->d_kernels);
        }
    }

    void iterate_alone(SumOf<T>* frame) override
    {
        d_lone ? d_lone->iterate(frame) : d_lone_in_sums->iterate(frame);
    }

    IpaLevel<T> d_top;
    Rows<T> d_spare;
    std::optional<IpaLoneFrame<T>> d_lone;
    std::optional<IpaLoneFrame<SumOf<T>>> d_lone_in_sums;
};

} // namespace gr::reedmuller
