// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/input_buffer.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {

//! Notices that the input's power is not steady, as when a burst breaks off or another begins.
class PowerWatch
{
public:
    //! It watches from that sample on.
    PowerWatch(int64_t start, int sps) : d_next(start), d_window(size_t{ 512 } * sps) {}

    //! Looks at the samples that have come since it was last asked.
    bool has_seen_a_change(const InputBuffer& input)
    {
        // The power of N samples of noise strays by one part in the root of N.
        const double most_by_chance = 1 + 7 / std::sqrt(static_cast<double>(d_window));
        const auto window = static_cast<int64_t>(d_window);
        for (; d_most <= most_by_chance * d_least && d_next + window <= input.end();
             d_next += window) {
            const double found = energy(input.excerpt(d_next, d_window).data(), d_window);
            d_least = std::min(d_least, found);
            d_most = std::max(d_most, found);
        }
        return d_most > most_by_chance * d_least;
    }

private:
    int64_t d_next;
    size_t d_window;
    double d_least = HUGE_VAL;
    double d_most = 0;
};

} // namespace gr::reedmuller::link
