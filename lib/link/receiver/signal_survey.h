// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/symbol_clock.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/reedmuller/packet_statistics.h>

namespace gr::reedmuller::link {

/*!
 * Describes an input that gives no packets: its level, its clipping and its clearest signal.
 *
 * The mean spectrum over a round of 32 frames of 4096 samples shows where a signal is, if it stands
 * 0.8 times above the noise. SymbolClockSearch then looks for its symbol rate.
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

    fft::fft_complex_fwd d_transform;
    SymbolClockSearch d_clock_search;
    std::vector<float> d_window;
    Samples d_frame;
    //! The spectra of this round's frames, one after another, and the sum of their powers.
    Samples d_spectra;
    std::vector<float> d_power;
    //! The frames among them that were not silent.
    size_t d_heard = 0;
};

} // namespace gr::reedmuller::link
