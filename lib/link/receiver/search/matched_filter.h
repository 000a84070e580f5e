// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/fft/fft.h>

namespace gr::reedmuller::link {

/*!
 * Tunes to a frequency, filters with the pulse, and gives two values a symbol ("halves").
 *
 * It works on the spectrum of a block, so that one forward transform serves every frequency, and
 * passes nothing beyond half_bandwidth. A block's ends are tapered, or a neighbour 60 dB
 * stronger would splash into the band from them. The pulse's tails fall with the square of time,
 * so what an end disturbs is below -40 dB at `edge` symbols from it.
 */
class MatchedFilter
{
public:
    //! The symbols at each end of a block whose output is not to be used.
    static constexpr size_t edge = 12;

    MatchedFilter(int sps, size_t block_symbols);

    //! Takes one block of samples.
    void load(const Sample* samples);
    //! The loaded block's halves, tuned to `bin` / block_symbols cycles per symbol. They are
    //! the caller's to change, until the next call.
    Sample* band(int bin);
    //! The loaded block's energy within half a symbol rate of that frequency, on any scale.
    float band_energy(int bin);

    /*!
     * The halves of any number of symbols, tuned to `frequency` in cycles per symbol.
     * The first is at samples[first], which must be `edge` symbols or more from the start.
     */
    Samples apply(const Samples& samples, size_t first, size_t symbols, double frequency);

private:
    void transform();
    size_t wrapped(int bin) const;

    size_t d_sps;
    size_t d_symbols;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    std::vector<float> d_taper;
    //! From the lowest frequency to the highest.
    std::vector<float> d_response;
};

} // namespace gr::reedmuller::link
