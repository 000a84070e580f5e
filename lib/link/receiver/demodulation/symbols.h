// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <algorithm>

namespace gr::reedmuller::link {

//! Within 0.024 of tanh(x), at a tenth of its cost.
inline float quick_tanh(float x)
{
    x = std::clamp(x, -3.0F, 3.0F);
    return x * (27 + x * x) / (27 + 9 * x * x);
}

//! The mean of the symbol that was sent, given the one received and N0/Es.
inline Sample soft_decision(Sample symbol, bool qpsk, float noise)
{
    if (!qpsk) {
        return quick_tanh(2 * symbol.real() / noise);
    }
    constexpr float part = 0.70710678F;
    return { part * quick_tanh(2 * part * symbol.real() / noise),
             part * quick_tanh(2 * part * symbol.imag() / noise) };
}

//! A burst's symbols, with the channel taken out.
struct Symbols {
    Samples values;
    //! How far each can be trusted, with a mean of 1. Empty if all alike.
    std::vector<float> weights;
    //! The carrier's offset that was taken out, in cycles per symbol.
    double frequency = 0;
    //! What that offset, which is the one at the burst's middle, gains in each symbol.
    double drift = 0;
    //! The input sample at the peak of the first symbol.
    double time = 0;

    //! Each value times its weight, as a decoder wants them.
    Samples weighted() const;

    /*!
     * Turns down the stretches that lie far from the constellation, as under a jammer's click.
     * The distance is averaged over 13 symbols, where noise alone strays by 28%, so a weight
     * falls only beyond 1.5 times the median: there it goes with the inverse of the distance.
     */
    void distrust_noisy_stretches(bool qpsk);
};

//! How symbols compare with those that were sent.
struct Fit {
    float gain;
    //! N0/Es.
    float noise;
};

//! Over the symbols from `first` on that `sent` does not leave zero.
Fit fit(const Symbols& symbols, const Samples& sent, size_t first = 0);

//! Pilots stop matching where a tracker slips, samples are dropped or a stronger burst begins.
struct PilotCheck {
    //! The symbols before the likeliest such place, or all of them.
    size_t in_place;
    //! The log-likelihood ratio for the pilots after it being wrong. Noise gives over x once in
    //! e^x.
    double mismatch;
};

//! The first `head` symbols must all be `known`.
PilotCheck check_pilots(const Symbols& symbols, const Samples& known, size_t head);

} // namespace gr::reedmuller::link
