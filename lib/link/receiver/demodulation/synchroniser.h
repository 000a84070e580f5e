// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/burst_layout.h"
#include "link/receiver/demodulation/baseband.h"
#include "link/receiver/demodulation/smoother.h"
#include "link/receiver/demodulation/symbols.h"

namespace gr::reedmuller::link {

//! What a preamble says about its burst.
struct Acquisition {
    //! In symbols.
    double delay;
    //! In cycles per symbol.
    double frequency;
    //! At the first symbol.
    Sample gain;
    //! N0/Es.
    float noise;
};

//! Phase and delay through a burst, with one estimate for each step.
struct Path {
    static constexpr size_t step_symbols = 16;

    std::vector<Smoother::Estimate> phases;
    std::vector<Smoother::Estimate> delays;
};

/*!
 * Finds a burst's timing, frequency and phase, and follows them.
 *
 * A preamble of P symbols gives the frequency to sqrt(3 N0 / (2 Es P^3)) / pi cycles per symbol:
 * 3e-4 for P = 128 at 0 dB, which is nearly two radians over a short burst. So the rest must be
 * tracked, and loops slip at the levels where these codes work. Two Kalman smoothers follow phase
 * and timing instead, from known symbols and soft decisions on the others. With a phase that
 * gains a variance q in each symbol, the error's variance is sqrt(q N0 / (8 Es)): for 5e-5 at
 * 0 dB that is 3 degrees RMS, and costs 0.01 dB.
 */
class Synchroniser
{
public:
    explicit Synchroniser(const BurstFormat& format);

    //! The burst must be within half a symbol, and one turn over the preamble, of its place.
    Acquisition acquire(const Baseband& baseband) const;

    //! Takes the delay, frequency and gain out.
    static void align(Baseband& baseband, const Acquisition& found);

    /*!
     * Follows an aligned burst. `known` has each symbol that was sent, or zero where only its
     * modulation is known. `noise` is N0/Es, and `wander` is q.
     */
    Path track(const Baseband& baseband,
               const Samples& known,
               bool qpsk,
               float noise,
               double wander) const;

    //! The first `count` symbols along a path. With no phases, they are not turned.
    static Symbols read(const Baseband& baseband, const Path& path, size_t count);

private:
    Samples d_preamble;
};

} // namespace gr::reedmuller::link
