// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>
#include <optional>

namespace gr::reedmuller::radio {

//! A device's crystal and ours may differ by this share, and still both be right.
constexpr double clock_tolerance = 0.002;

/*!
 * Compares the samples that pass with the clock.
 *
 * The *lag* is the time that has gone by less the time that the samples stand for. A busy computer
 * raises it, but only until it has worked off the driver's queue. So of each half second of samples
 * only the moment of least lag is kept, and those moments show the device's own pace.
 */
class Pace
{
public:
    //! So many `seconds` of samples, at the rate that was set, had passed by `time`.
    void pass(double seconds, double time);

    //! The device's rate over the one that was set, if the two differ plainly and steadily.
    std::optional<double> steady_share() const;
    //! The seconds of samples that are overdue, and are not being made up. It is 0 if none are.
    double shortfall() const;

private:
    struct Moment {
        double passed;
        double lag;
    };

    std::optional<double> d_began;
    double d_passed = 0;
    double d_window_began = 0;
    std::optional<Moment> d_best;
    //! Of the latest whole windows, oldest first.
    std::deque<Moment> d_moments;
    //! The lag when nothing was overdue.
    std::optional<Moment> d_floor;
};

} // namespace gr::reedmuller::radio
