// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/smoother.h"

namespace gr::reedmuller::link {

Smoother::Smoother(Estimate start, Variances doubt, Variances wander)
    : d_wander(wander), d_next{ start, doubt.value, 0, doubt.rate }
{
}

Smoother::Belief Smoother::advanced(const Belief& now) const
{
    return { { now.estimate.value + now.estimate.rate, now.estimate.rate },
             now.value_variance + 2 * now.covariance + now.rate_variance + d_wander.value,
             now.covariance + now.rate_variance,
             now.rate_variance + d_wander.rate };
}

void Smoother::measure(double score, double information)
{
    Belief now = d_next;
    const double shrink = 1 / (1 + information * now.value_variance);
    now.rate_variance -= information * shrink * now.covariance * now.covariance;
    now.value_variance *= shrink;
    now.covariance *= shrink;
    now.estimate.value += now.value_variance * score;
    now.estimate.rate += now.covariance * score;
    d_history.push_back(now);
    d_next = advanced(now);
}

std::vector<Smoother::Estimate> Smoother::smoothed() const
{
    std::vector<Estimate> path(d_history.size());
    Estimate later = d_next.estimate;
    for (size_t step = path.size(); step-- > 0;) {
        const Belief& now = d_history[step];
        const Belief next = advanced(now);
        const double value_miss = later.value - next.estimate.value;
        const double rate_miss = later.rate - next.estimate.rate;
        const double determinant =
            next.value_variance * next.rate_variance - next.covariance * next.covariance;
        // The misses through the inverse of the prediction's covariance, carried back a step.
        const double value_pull =
            (next.rate_variance * value_miss - next.covariance * rate_miss) / determinant;
        const double rate_pull =
            (next.value_variance * rate_miss - next.covariance * value_miss) / determinant +
            value_pull;
        later = { now.estimate.value + now.value_variance * value_pull + now.covariance * rate_pull,
                  now.estimate.rate + now.covariance * value_pull + now.rate_variance * rate_pull };
        path[step] = later;
    }
    return path;
}

} // namespace gr::reedmuller::link
