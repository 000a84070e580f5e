// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! For each of `count` codewords, the soft values whose sign disagrees with it.
void count_corrected(const float* soft,
                     const uint8_t* codewords,
                     size_t count,
                     size_t n,
                     int positive_bit,
                     int32_t* corrected);

//! A word's *cost* is the sum of the magnitudes whose sign it overrules.
double cost_of(const float* soft, const uint8_t* codeword, size_t n, int positive_bit);

//! The cost of the word that `decoder` finds in each frame.
std::vector<double>
costs_of_decoding(Decoder& decoder, int positive_bit, const std::vector<float>& soft);

} // namespace gr::reedmuller
