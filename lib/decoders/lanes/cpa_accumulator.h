// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/vote_sum.h"
#include "decoders/plan.h"

#include <cmath>
#include <functional>
#include <limits>

namespace gr::reedmuller {

//! The largest whole number that T holds along with all below it.
template <typename T>
constexpr int largest_exact = (1 << std::numeric_limits<T>::digits) - 1;

//! Adds up an iteration of CPA's votes, however many, and scales the sum to their average.
template <typename T>
class CpaAccumulator
{
    using Sum = SumOf<T>;

public:
    CpaAccumulator(const Plan& plan, ProjectionKernels<T>& kernels, int rows)
        : d_plan(plan),
          d_kernels(kernels),
          d_rows(rows),
          d_recent(kernels, rows),
          d_total(rows * kernels.lanes())
    {
    }

    //! Calls add(step, sum) for each step from 1, which adds up to `votes_per_step` votes to the
    //! VoteSum, and then writes the average. The sum is multiplied by `symbols` first, if given.
    template <typename Add>
    void run(int64_t steps, int votes_per_step, const Add& add, const T* symbols, T* average)
    {
        const int limit = d_plan.limit();
        const CpaArchitecture* adders = d_plan.cpa_architecture();
        // An exact sum can outgrow a lane, so it moves to d_total before it might. Floating
        // point does so as often as 8-bit words would, to bound its rounding.
        const int64_t flush_period =
            adders && adders->accumulator_saturates()
                ? steps
                : largest_exact<Sum> / (votes_per_step * (limit == 0 ? 127 : limit));
        std::fill(d_total.begin(), d_total.end(), 0);
        for (int64_t first = 1; first <= steps; first += flush_period) {
            d_recent.clear();
            for (int64_t step = first; step < first + flush_period && step <= steps; step++) {
                add(static_cast<int>(step), d_recent);
            }
            std::transform(d_total.begin(), d_total.end(), d_recent.total(), d_total.begin(),
                           std::plus<>());
        }
        if (symbols) {
            d_recent.clear();
            d_recent.add_scaled(symbols, 1);
            // Adding 0 turns -0 into 0.
            std::transform(d_total.begin(), d_total.end(), d_recent.total(), d_total.begin(),
                           [](Total total, Sum symbol) { return total * symbol + 0; });
        }
        const int shift = d_plan.cpa_shift();
        const double scale = std::ldexp(1.0, -shift);
        Sum* scaled = d_recent.total();
        std::transform(d_total.begin(), d_total.end(), scaled, [=](Total total) -> Sum {
            if (limit == 0) {
                return total * scale;
            }
            return std::clamp(static_cast<int32_t>(total) >> shift, -limit, limit);
        });
        d_kernels.scale_down(scaled, 0, limit != 0, average, d_rows);
    }

private:
    //! At most 1e7 votes of at most 127 fit 32 bits.
    using Total = std::conditional_t<std::is_integral_v<T>, int32_t, double>;

    const Plan& d_plan;
    ProjectionKernels<T>& d_kernels;
    int d_rows;
    VoteSum<T> d_recent;
    std::vector<Total> d_total;
};

} // namespace gr::reedmuller
