// SPDX-License-Identifier: GPL-3.0-or-later
//
// Could noise alone have given this word? Gaussian noise of any level points in a uniformly random
// direction. The chance that it lies as near to one given word as the frame does is the area of a
// cap of the sphere, and the chance for any of the 2^k words is at most 2^k times that.
#pragma once

#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

//! How well soft values agree with their codeword, leaving out the erased and the certain ones.
struct WordFit {
    double correlation = 0;
    double energy = 0;
    int64_t values = 0;
    int64_t message_bits = 0;

    //! Several codewords together are one word of a longer code.
    WordFit& operator+=(const WordFit& other);
};

class FalseAlarm
{
public:
    FalseAlarm(const Code& code, int positive_bit)
        : d_n(code.n()), d_k(code.k()), d_positive_bit(positive_bit)
    {
    }

    WordFit fit(const float* soft, const uint8_t* codeword) const;
    //! The bound, from 0 to 1.
    double chance(const WordFit& fit);

private:
    //! log B((values - 1) / 2, 1 / 2), which is nearly always the previous frame's.
    double log_beta(int64_t values);

    int d_n;
    int d_k;
    int d_positive_bit;
    int64_t d_beta_values = 0;
    double d_log_beta = 0;
};

} // namespace gr::reedmuller
