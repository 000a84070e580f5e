// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/demodulation/synchroniser.h"

namespace gr::reedmuller::link {

//! A carrier whose frequency changes at a steady rate, as a low satellite's does through a burst.
struct Chirp {
    //! At the burst's first symbol, in cycles per symbol.
    double frequency = 0;
    //! What the frequency gains in each symbol.
    double drift = 0;

    double frequency_at(double symbol) const { return frequency + drift * symbol; }
    double cycles_at(double symbol) const { return symbol * frequency_at(symbol / 2); }

    Chirp& operator+=(const Chirp& other)
    {
        frequency += other.frequency;
        drift += other.drift;
        return *this;
    }
};

//! Takes out the drift, but not the frequency. The burst's first symbol is at samples[first].
Samples without_drift(Samples samples, size_t first, int sps, double drift);

/*!
 * The chirp that best explains a burst's first `count` symbols, which are all `known`.
 *
 * It tries drifts up to 5 / count^2. Beyond that, a preamble of that length loses 5 dB in the
 * search for it, and is soon not found at all. The drift's error is about
 * sqrt(90 N0 / (Es count^5)) / pi, which is a twentieth of that range for 128 symbols at 0 dB.
 */
Chirp search_chirp(const Baseband& baseband, const Samples& known, size_t count);

//! The chirp that fits a tracked phase by least squares.
Chirp fit_chirp(const Path& path);

} // namespace gr::reedmuller::link
