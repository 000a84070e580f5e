// SPDX-License-Identifier: GPL-3.0-or-later
//
// Finds CosetSearch's word by the cheapest means that can prove it. A guess ends most frames of a
// good signal. For the others, a search in 16 bits leaves a coset or two to be weighed exactly.
// CosetSearch itself takes the codes that are too small to repay either, and frames full of ties.
#pragma once

#include "decoders/cosets/coset_search.h"
#include "kernels/word_search.h"

#include <optional>

namespace gr::reedmuller {

class ExactSearch
{
public:
    //! As for CosetSearch. A back end with no `factories` uses only that.
    ExactSearch(const LayeredCode& code,
                const CosetSplit& split,
                int stride,
                LaneKernels<float>& kernels,
                const WordSearchFactories* factories);

    //! Finds the messages of up to lanes() neighbouring frames.
    void decode(const float* values, size_t frames, uint32_t* messages);

private:
    //! Returns a bit for each frame whose message it has found.
    uint32_t guess(const float* values, size_t frames, uint32_t* messages);
    //! Nothing if so many cosets pass that the whole search is quicker.
    std::optional<uint32_t> screen(const float* frame);

    const CosetSplit& d_split;
    LaneKernels<float>& d_kernels;
    const int d_stride;
    const int d_k;
    CosetSearch d_search;
    //! The code's columns for a word's number, with the scrambling above them.
    std::vector<uint32_t> d_columns;
    //! Both are null where they would not pay.
    std::unique_ptr<WordGuess> d_guess;
    std::unique_ptr<CosetScreen> d_screen;
    Rows<float> d_rows;
};

} // namespace gr::reedmuller
