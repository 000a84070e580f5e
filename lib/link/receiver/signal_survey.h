// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/reedmuller/packet_statistics.h>

namespace gr::reedmuller::link {

/*!
 * Describes an input that gives no packets: its level, its clipping and its clearest signal.
 *
 * The mean spectrum over a round of 32 frames of 4096 samples shows where a signal is, if it stands
 * 0.8 times above the noise. The power of any train of shaped pulses swings at its symbol rate,
 * whatever the tuning, so the spectrum of the power in that band has a line there. The swing is
 * small, 0.06 of the mean for our pulse, so the line needs some 10,000 symbols at an Es/N0 of 6 dB.
 */
class SignalSurvey
{
public:
    SignalSurvey();

    //! Takes samples that are all finite, and keeps the most telling findings in `seen`.
    void push(const Sample* samples, size_t count, LinkStatistics& seen);
    //! Ends a round early, as at the end of the input.
    void conclude(LinkStatistics& seen);

private:
    void take_frame(LinkStatistics& seen);
    void describe_signal(LinkStatistics& seen);
    //! The mean spectrum of the power in a band, which is in cycles per sample.
    std::vector<float> power_spectrum(double centre, double width);
    //! Of the signal in that band, in symbols per sample, or 0.
    double symbol_rate_in(double centre, double width);

    fft::fft_complex_fwd d_transform;
    std::vector<float> d_window;
    Samples d_frame;
    //! The spectrum of each frame in this round.
    std::vector<Samples> d_spectra;
};

} // namespace gr::reedmuller::link
