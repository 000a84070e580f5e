// SPDX-License-Identifier: GPL-3.0-or-later
//
// Could noise alone have given this word? Gaussian noise of any level points in a uniformly random
// direction. The chance that it lies as near to one given word as the frame does is the area of a
// cap of the sphere, and the chance for any of the 2^k words is at most 2^k times that.
#pragma once

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! Several codewords together are one word of a longer code.
WordFit& operator+=(WordFit& whole, const WordFit& part);

//! The fit of a frame of `code`'s soft values to one of its codewords.
WordFit fit_of(const Code& code, int positive_bit, const float* soft, const uint8_t* codeword);

class FalseAlarm
{
public:
    //! The bound, from 0 to 1.
    double chance(const WordFit& fit);

private:
    //! log B((values - 1) / 2, 1 / 2), which is nearly always the previous frame's.
    double log_beta(int64_t values);

    int64_t d_beta_values = 0;
    double d_log_beta = 0;
};

} // namespace gr::reedmuller
