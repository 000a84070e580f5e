// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/fft/fft.h>

namespace gr::reedmuller::link {

/*!
 * Subtracts whatever is much narrower than the signal: spurs, keyed carriers and wandering DC.
 *
 * It looks at Hann-windowed frames of 256 symbols that overlap by half. The floor at each
 * frequency is the median over one symbol rate around it, so the wanted signal is its own floor,
 * and anything up to half as wide stands out. Around each bin above the threshold, the bins are
 * turned down to floor / power, which is the least-squares weight for a signal under a jammer.
 *
 * A tone of power P against the signal stands 256 P / 1.5 above the floor. A threshold of 20
 * so catches tones from -9 dB, and noise passes it once in e^20 bins. A tone of +30 dB sinks
 * into the floor 6 bins from its peak, which costs the signal 5% of its band.
 */
class SpurCanceller
{
public:
    static constexpr size_t frame_symbols = 256;
    //! This many symbols at each end of a stretch lie in one frame only, and stay unclean.
    static constexpr size_t margin = frame_symbols / 2;

    SpurCanceller(int sps, double threshold);

    //! Returns whether it changed any.
    bool apply(Samples& samples);

private:
    //! Fills d_power and d_floors from the forward transform.
    void measure();
    //! Puts what does not belong into the inverse transform. Returns whether there is any.
    bool isolate();
    float floor_at(size_t bin) const;

    size_t d_size;
    float d_threshold;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    volk::vector<float> d_window;
    volk::vector<float> d_power;
    //! One for each quarter of the symbol rate.
    std::vector<float> d_floors;
};

} // namespace gr::reedmuller::link
