// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::reedmuller::link {

/*!
 * Follows a value and its rate of change through evenly spaced measurements: a Kalman filter
 * on the way forward, then a Rauch-Tung-Striebel pass back, after which every estimate rests
 * on all the measurements.
 */
class Smoother
{
public:
    struct Estimate {
        double value;
        //! Per step.
        double rate;
    };

    struct Variances {
        double value;
        double rate;
    };

    //! `wander` is how much the uncertainty grows in each step.
    Smoother(Estimate start, Variances doubt, Variances wander);

    //! The estimate for the next step, from those before it.
    Estimate predicted() const { return d_next.estimate; }

    /*!
     * Takes the next step's log-likelihood, as its slope (`score`) and its curvature
     * (`information`) at the predicted value.
     */
    void measure(double score, double information);

    //! One estimate for each step measured.
    std::vector<Estimate> smoothed() const;

private:
    struct Belief {
        Estimate estimate;
        double value_variance;
        double covariance;
        double rate_variance;
    };

    Belief advanced(const Belief& now) const;

    Variances d_wander;
    Belief d_next;
    std::vector<Belief> d_history;
};

} // namespace gr::reedmuller::link
