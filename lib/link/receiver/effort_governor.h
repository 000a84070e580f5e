// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::reedmuller::link {

/*!
 * Says when a receiver on a radio must do less, before the radio's buffer overflows.
 *
 * It keeps a debt of time: what the work took, less 70% of what the samples lasted. The rest is
 * left for whatever feeds the receiver. Effort is shed above 20 ms, since the shallowest driver
 * queues hold about 100 ms. The debt stops at 200 ms, so that one stall is soon forgotten.
 */
class EffortGovernor
{
public:
    //! `sample_rate` is in samples per second.
    explicit EffortGovernor(double sample_rate) : d_allowance(0.7 / sample_rate) {}

    void record(size_t samples, double seconds)
    {
        d_debt =
            std::clamp(d_debt + seconds - d_allowance * static_cast<double>(samples), 0.0, 0.2);
    }

    bool behind() const { return d_debt > 0.02; }

private:
    //! In seconds per sample.
    double d_allowance;
    double d_debt = 0;
};

} // namespace gr::reedmuller::link
