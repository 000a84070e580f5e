// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/reedmuller/packet_statistics.h>

namespace gr::reedmuller::link {

/*!
 * Describes an input that gives no packets: its level, its clipping and its clearest signal.
 *
 * It averages the spectra of the samples and of their power, over rounds of 32 frames of 4096.
 * The first shows where a signal is. In the second, any train of shaped pulses has a line at its
 * symbol rate, whatever the tuning: ours has 0.06 of the signal's power as its amplitude. One round
 * shows that from an Es/N0 of about 3 dB at 4 samples per symbol, to 1/4096 of the sample rate.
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
    void add_spectrum(std::vector<float>& sum);
    void describe_signal(LinkStatistics& seen) const;
    //! The clearest line near `width`, in symbols per sample, or 0.
    double symbol_rate_near(double width) const;

    fft::fft_complex_fwd d_transform;
    std::vector<float> d_window;
    Samples d_frame;
    size_t d_frames = 0;
    std::vector<float> d_spectrum;
    std::vector<float> d_power_spectrum;
};

} // namespace gr::reedmuller::link
