// SPDX-License-Identifier: GPL-3.0-or-later
//
// A Reed-Muller word that is cut at the wrong place, or joined to another, still meets many of the
// parity checks. It fits better than noise, and so passes a FitTest. But such frames all lie about
// equally far from the code, whereas noise strikes each value by itself: the variance of a frame's
// cost is then the sum of its values' variances. A decoder that fails on half of the frames still
// leaves about half of that.
#pragma once

#include <gnuradio/reedmuller/decoder.h>

#include <optional>
#include <vector>

namespace gr::reedmuller {

class SpreadTest
{
public:
    SpreadTest(const Code& code, int positive_bit) : d_code(code), d_positive_bit(positive_bit) {}

    void restart() { *this = SpreadTest(d_code, d_positive_bit); }
    //! Weighs frames beside the codewords of their messages.
    void add(const float* soft, const uint8_t* codewords, size_t frames);
    //! Whether their costs vary as noise would make them, once that is sure.
    std::optional<bool> verdict() const { return d_verdict; }

private:
    void judge();
    bool words_are_close_calls() const;

    Code d_code;
    int d_positive_bit;
    std::optional<bool> d_verdict;
    //! Sums of the frames' costs, of their squares, and of the squares of the values' costs.
    double d_frames = 0;
    double d_costs = 0;
    double d_squared_costs = 0;
    double d_squared_values = 0;
    //! The first frames, with their overruled values made a little stronger, and their words.
    std::vector<float> d_nudged;
    std::vector<uint8_t> d_words;
};

} // namespace gr::reedmuller
