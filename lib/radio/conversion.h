// SPDX-License-Identifier: GPL-3.0-or-later
//
// Between the rate and centre of a radio or a recording, and those of the link.
#pragma once

#include "radio/resampler.h"

#include <gnuradio/reedmuller/sample_counts.h>

namespace gr::reedmuller::radio {

//! Moves a signal in frequency, with no step in phase between pieces.
class Mixer
{
public:
    void shift(Sample* samples, size_t count, double cycles_per_sample);

private:
    double d_cycles = 0;
};

/*!
 * Counts samples, and replaces those that a filter would spread over their neighbours.
 * Full scale is a size of 1 in I or Q.
 */
void inspect(Samples& samples, SampleCounts& counts);

//! Holds I and Q just inside full scale, and returns whether any was beyond it. NaN becomes 0.
bool limit(Samples& samples);

} // namespace gr::reedmuller::radio
