// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/fft/fft.h>

#include <optional>

namespace gr::reedmuller::link {

//! A train of shaped pulses. Frequencies are in cycles per sample.
struct SymbolClock {
    double symbol_rate;
    double centre;
    //! Its power over that of the noise beside it, for each unit of band.
    double height;
};

/*!
 * Finds the symbol rate of a signal from the spectra of consecutive frames, or gives nothing.
 *
 * The two slopes of a pulse train's spectrum lie one symbol rate apart, and carry the same data. So
 * the signal's power swings at that rate, whatever the tuning and the echoes, and the spectrum of
 * the power has a line there. Levelling the band first makes the slopes count as much as the rest.
 *
 * Other things give lines too: repeated preambles, keyed carriers, and a real signal with its
 * mirror image. So a line counts only if it stands alone, and if two frequencies that far apart
 * agree, while their neighbours do not, with a filled band between them and little outside. They
 * also give the centre. Below an Es/N0 of about 10 dB that takes thousands of symbols.
 */
class SymbolClockSearch
{
public:
    //! The most frames in one search.
    static constexpr size_t most_frames = 32;

    //! It borrows `transform`, which has the length of a frame.
    explicit SymbolClockSearch(fft::fft_complex_fwd& transform);

    //! The sum of the frames' powers, with the level of its noise and of its strongest wide part.
    struct Power {
        const std::vector<float>& bins;
        float noise;
        float top;
    };

    //! `spectra` holds one frame after another.
    std::optional<SymbolClock> find(const Samples& spectra, const Power& power);

private:
    //! The power's strongest swing near one bin, and its distance from that bin.
    struct Line {
        float power;
        double fraction;
    };

    Samples levelled_spectra(const Samples& spectra, const Power& power);
    std::vector<Line> lines_of(const Samples& spectra);
    static bool stands_alone(const std::vector<Line>& lines, size_t bin);
    std::optional<SymbolClock>
    slopes_apart(double distance, const Samples& spectra, const Power& power) const;

    fft::fft_complex_fwd& d_transform;
    fft::fft_complex_fwd d_across_frames;
    size_t d_size;
};

} // namespace gr::reedmuller::link
