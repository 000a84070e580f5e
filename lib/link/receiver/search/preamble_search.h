// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/burst_layout.h"

#include <gnuradio/fft/fft.h>

#include <optional>
#include <vector>

namespace gr::reedmuller::link {

//! Something that looks like a preamble.
struct Sighting {
    //! The peak of the first symbol: in halves from PreambleSearch, in samples from BurstFinder.
    double time;
    //! In cycles per symbol.
    double frequency;
    //! The share of the received power that the preamble explains, 0 to 1.
    float match;
};

/*!
 * Finds preambles in one block of levelled halves, at any frequency that the filter passes.
 *
 * Correlating at every time and frequency would take hundreds of transforms, so it screens first.
 * The product of each symbol with the conjugate of one a few before has a phase that no longer
 * turns, and one correlation tests it at all times. If the preamble's P symbols hold a share m of
 * the power, each such lag stands P m^2 above noise: 24 for P = 128 at 1.5 dB, on the worst grid
 * point. The lags' powers are added, and the 1% of times that pass get the full test.
 *
 * That test is the spectrum of the symbols times the preamble's signs, whose peak stands P m above
 * noise. Noise passes a threshold of T at one in e^T frequencies. For 15, the least m is 0.12 at
 * P = 128, or an Es/N0 of -9 dB, well below where the header can be read.
 */
class PreambleSearch
{
public:
    PreambleSearch(const BurstFormat& format, double threshold);

    //! A block holds four preambles' length.
    size_t block_symbols() const { return 4 * d_signs.size(); }
    //! The lags that screen as finely as the header can be read. Half as many lose about 1 dB.
    size_t all_lags() const { return d_lag_spectra.size(); }

    //! What to try: halves from `first` up to `end`, and frequencies in cycles per symbol.
    struct Scope {
        size_t first;
        size_t end;
        double lowest;
        double highest;
        size_t lags;
    };

    std::vector<Sighting> search(const Sample* halves, const Scope& scope);

private:
    //! Fills d_screen, on a scale where noise gives 1 for each lag.
    void screen(const Sample* halves, const Scope& scope);
    std::optional<Sighting> examine(const Sample* halves, size_t position, const Scope& scope);

    //! The preamble's, with every other one changed, which puts 0 in the middle of the spectrum.
    std::vector<float> d_signs;
    float d_least_match;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    fft::fft_complex_fwd d_spectrum;
    //! For each lag, the spectrum of the preamble's products.
    std::vector<volk::vector<Sample>> d_lag_spectra;
    std::vector<float> d_screen;
};

} // namespace gr::reedmuller::link
