// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/ipa_level.h"
#include "decoders/lanes/lone_frame.h"

namespace gr::reedmuller {

//! An iteration of IPA or IUPA on a single frame. The result is that of a batch, bit for bit.
template <typename T>
class IpaLoneFrame
{
public:
    IpaLoneFrame(const Plan& plan, ProjectionKernels<T>& kernels)
        : d_plan(plan),
          d_kernels(kernels),
          d_levels(plan, kernels, 0),
          d_top(d_levels.schedule_under(0)),
          d_inner(d_levels.inner()),
          d_n(plan.code.n()),
          d_lone(kernels, plan.code.m(), d_top, d_inner ? &d_inner->schedules() : nullptr),
          d_tally(kernels, d_lone.rows(), d_n),
          d_projected(kernels.make_rows(d_n / 2)),
          d_word(kernels.make_rows(d_n / 2)),
          d_frame(kernels.make_rows(d_lone.rows()))
    {
    }

    void iterate(SumOf<T>* frame)
    {
        const auto vote = [this](const T* pairs, const auto& group, T* votes) {
            const int m = d_plan.code.m();
            d_kernels.project(pairs, m, d_n / 2, d_projected[0]);
            if (d_inner) {
                d_inner->decide_once(d_projected[0], group.inner, group.weights[0], d_word[0]);
            } else {
                d_kernels.decode_first_order(d_projected[0], m - 1, d_word[0]);
            }
            d_kernels.vote(pairs, m, d_n / 2, d_word[0], votes, Merge::store);
        };
        std::copy_n(frame, d_n, d_frame[0]);
        d_lone.start(d_frame[0]);
        d_tally.run_singly(d_top, [&](int i, T* votes, Merge how) {
            d_kernels.merge(d_lone.votes_of(i, vote), votes, d_lone.rows(), how);
        });
        d_tally.write_average(d_top, d_plan.limit() != 0, d_frame[0]);
        std::copy_n(d_frame[0], d_n, frame);
    }

private:
    const Plan& d_plan;
    ProjectionKernels<T>& d_kernels;
    IpaLevel<T> d_levels;
    const Schedule& d_top;
    IpaLevel<T>* d_inner;
    int d_n;
    LoneFrame<T> d_lone;
    Tally<T> d_tally;
    Rows<T> d_projected;
    Rows<T> d_word;
    Rows<T> d_frame;
};

} // namespace gr::reedmuller
