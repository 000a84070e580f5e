// SPDX-License-Identifier: GPL-3.0-or-later
//
// Do these frames fit the code at all? Each is decoded a second time with its signs scrambled, and
// *wins* if its own word overrules less than that control's does. A frame that is not in the code
// is just one more scrambling, so it wins half of the time, whatever its magnitudes are.
//
// A frame in the code overrules the lesser of two costs: the true word's, and that of the best word
// that fits by chance. Where the true word's is less for half of the frames, at least 5/8 of them
// win. Wald's sequential test tells those two rates apart.
#pragma once

#include "common/split_mix.h"

#include <gnuradio/reedmuller/decoder.h>

#include <optional>
#include <vector>

namespace gr::reedmuller {

class FitTest
{
public:
    explicit FitTest(const Decoder& decoder);

    //! Forgets the evidence.
    void restart() { d_evidence = 0; }
    //! Weighs frames beside the codewords of their messages.
    void add(const float* soft, const uint8_t* codewords, size_t frames);
    //! Whether they fit, once that is sure.
    std::optional<bool> verdict() const;

private:
    //! Whether hardly any control could cost so little, which spares decoding one.
    bool surely_wins(const float* soft, double cost, double mean_size) const;

    Decoder d_decoder;
    size_t d_n;
    int d_positive_bit;
    SplitMix d_random{ 1 };
    //! The log of the odds that the frames do not fit.
    double d_evidence = 0;
    std::vector<double> d_costs;
    std::vector<float> d_controls;
};

} // namespace gr::reedmuller
