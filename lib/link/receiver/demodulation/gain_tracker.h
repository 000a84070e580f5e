// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/demodulation/symbols.h"

namespace gr::reedmuller::link {

/*!
 * Follows a channel's complex gain through a burst, divides it out, and weights each symbol by
 * its power.
 *
 * In a deep fade the phase turns by half a cycle within a few symbols, but the gain itself passes
 * zero in a straight line. So two Kalman smoothers follow its real and imaginary parts. The first
 * pass rests on the known symbols, so it cannot slip, and two more add soft decisions. A pilot in
 * every 17 symbols samples Doppler shifts up to 1/34 of the symbol rate; at 10 dB, noise limits
 * that to about a tenth as much.
 */
class GainTracker
{
public:
    //! For fading with that Doppler shift, in cycles per symbol.
    static GainTracker for_fading(double doppler);
    //! For a phase that gains that variance in each symbol, in square radians.
    static GainTracker for_jitter(double wander) { return { wander / 2, 1e-8 }; }

    /*!
     * `known` has each symbol that was sent, or zero where only its modulation is known.
     * It opens with a preamble of at least 128.
     */
    void apply(Symbols& symbols, const Samples& known, bool qpsk) const;

private:
    //! What each part of a gain of unit power, and its slope, gain in variance in each symbol.
    GainTracker(double value_wander, double rate_wander)
        : d_value_wander(value_wander), d_rate_wander(rate_wander)
    {
    }

    //! One pass, which gives a gain for each symbol. `before` is the last one's result, if any.
    Samples follow(const Samples& values,
                   const Samples& known,
                   bool qpsk,
                   float noise,
                   const Samples& before) const;

    double d_value_wander;
    double d_rate_wander;
};

} // namespace gr::reedmuller::link
