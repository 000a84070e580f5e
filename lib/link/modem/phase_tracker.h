// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::reedmuller::link {

/*!
 * Follows the phase through a frame: a Kalman filter of phase and frequency.
 *
 * Times are in symbols from the first of the sync word, and angles in radians. Variances are in
 * units of the variance of one symbol's phase, so the filter needs no signal-to-noise ratio.
 */
class PhaseTracker
{
public:
    //! `phase` is that of the middle of `known` symbols. A frequency that was measured on them is
    //! `doubtful`; otherwise it is taken to be nearly right.
    PhaseTracker(double known, double phase, double frequency, bool doubtful)
        : d_time((known - 1) / 2),
          d_phase(phase),
          d_frequency(frequency),
          d_phase_variance(1 / known),
          d_frequency_variance((doubtful ? 16 : 0.25) / (known * known * known)),
          d_memory(2 * known + 32)
    {
    }

    double frequency() const { return d_frequency; }
    double phase_at(double time) const { return d_phase + d_frequency * (time - d_time); }

    //! So many symbols around `time` were ahead of phase_at() by `error`.
    void correct(double time, double symbols, double error)
    {
        const double passed = time - d_time;
        // This much wander makes the filter forget over about d_memory symbols.
        const double wander = passed / (d_memory * d_memory);
        d_phase = phase_at(time);
        d_time = time;
        d_phase_variance += passed * (2 * d_covariance + passed * d_frequency_variance) + wander;
        d_covariance += passed * d_frequency_variance;
        d_frequency_variance += wander / (4 * d_memory * d_memory);

        const double total_variance = d_phase_variance + 1 / symbols;
        const double phase_gain = d_phase_variance / total_variance;
        const double frequency_gain = d_covariance / total_variance;
        d_phase += phase_gain * error;
        d_frequency += frequency_gain * error;
        d_frequency_variance -= frequency_gain * d_covariance;
        d_covariance *= 1 - phase_gain;
        d_phase_variance *= 1 - phase_gain;
    }

private:
    double d_time;
    double d_phase;
    double d_frequency;
    double d_phase_variance;
    double d_frequency_variance;
    double d_covariance = 0;
    double d_memory;
};

} // namespace gr::reedmuller::link
