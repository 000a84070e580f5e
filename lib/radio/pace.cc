// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/pace.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::radio {
namespace {

constexpr double window_seconds = 0.5;
//! A verdict rests on so many windows in a row.
constexpr size_t windows = 4;
//! The nearest common rates of sound cards, 44,100 and 48,000, are 8% apart.
constexpr double least_rate_error = 0.05;
//! What takes or gives samples this much too fast is a file, or a queue that is filling.
constexpr double highest_share = 6.5;
//! Seconds that may be overdue with no alarm, and by which a lag that stands still may wander.
constexpr double least_shortfall = 0.1;
constexpr double jitter = 0.02;

} // namespace

void Pace::pass(double seconds, double time)
{
    d_began = d_began.value_or(time);
    d_passed += seconds;
    const Moment moment{ d_passed, time - *d_began - d_passed };
    if (!d_best || moment.lag < d_best->lag) {
        d_best = moment;
    }
    if (!d_floor || moment.lag < d_floor->lag + clock_tolerance * (d_passed - d_floor->passed)) {
        d_floor = moment;
    }
    if (d_passed - d_window_began >= window_seconds) {
        d_moments.push_back(*d_best);
        if (d_moments.size() > windows) {
            d_moments.pop_front();
        }
        d_best.reset();
        d_window_began = d_passed;
    }
}

std::optional<double> Pace::steady_share() const
{
    if (d_moments.size() < windows) {
        return std::nullopt;
    }
    const auto share_between = [](const Moment& first, const Moment& last) {
        const double passed = last.passed - first.passed;
        return passed / (passed + last.lag - first.lag);
    };
    const double share = share_between(d_moments.front(), d_moments.back());
    const double error = std::abs(share - 1);
    bool is_steady = error > least_rate_error && share < highest_share;
    // Working off a backlog is fast too, but never gets ahead of the clock.
    is_steady &= share < 1 || d_moments.front().lag < 0;
    // Delays come at random, so they do not add the same to every window.
    for (size_t i = 1; i < windows; i++) {
        const double spread = std::abs(share_between(d_moments[i - 1], d_moments[i]) - share);
        is_steady &= spread < std::min(error / 8, share / 50);
    }
    return is_steady ? std::optional(share) : std::nullopt;
}

double Pace::shortfall() const
{
    if (!d_floor || d_moments.size() < windows) {
        return 0;
    }
    double overdue = 0;
    for (const Moment& moment : d_moments) {
        const double before = overdue;
        overdue = moment.lag - d_floor->lag - clock_tolerance * (moment.passed - d_floor->passed);
        if (moment.passed < d_floor->passed || overdue < before - jitter) {
            return 0;
        }
    }
    // The oldest window shows only where the lag came from.
    return d_moments[1].lag - d_floor->lag > least_shortfall && overdue > least_shortfall ? overdue
                                                                                          : 0;
}

} // namespace gr::reedmuller::radio
