// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/demodulation/baseband.h"

#include <gnuradio/fft/fft.h>

namespace gr::reedmuller::link {

/*!
 * Undoes echoes with the linear filter of least mean square error, at two taps a symbol.
 *
 * The channel's response is the least-squares fit to the burst's first K known symbols. Each of
 * its taps then has an error of about N0 / K, so taps no larger than that are dropped, and a
 * channel whose echoes together do not stand out from it is left alone.
 *
 * A channel C(f) leaves a ratio of signal to noise of 1 / mean(1 / (1 + |C|^2 Es/N0)) - 1. From
 * 10 dB that is 5.5 dB for two equal rays and 6 dB for dense echoes, where RM(7,3) needs 0 dB.
 * The echoes must hold still through a burst.
 */
class Equaliser
{
public:
    //! The fit needs twice as many known symbols as it has taps, and the preamble has 128.
    static constexpr int max_span = 32;

    //! Echoes may come `span` symbols before or after the strongest.
    explicit Equaliser(int span);

    /*!
     * Takes an aligned burst that opens with `count` known BPSK symbols.
     * Returns whether it found echoes; if not, the burst is unchanged.
     */
    bool apply(Baseband& baseband, const Sample* known, size_t count);

private:
    struct Response {
        //! Every half symbol, from `span` symbols early.
        Samples taps;
        //! N0, and the variance of a tap's error.
        float noise;
        float doubt;
    };

    Response estimate(const Baseband& baseband, const Sample* known, size_t count) const;
    bool has_echoes(const Response& response) const;
    //! The filter's spectrum.
    Samples design(const Response& response);
    void filter(Samples& halves, const Samples& spectrum);

    int d_span;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    //! The inverse of the spectrum that the matched filter gives to noise, kept finite.
    std::vector<float> d_whitening;
};

} // namespace gr::reedmuller::link
