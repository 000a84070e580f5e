// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/gain_tracker.h"

#include "link/receiver/demodulation/smoother.h"

#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! Symbols in each of the smoothers' steps.
constexpr size_t gain_step = 4;
//! Further than this from a known symbol, as in an unread header, the first pass must decide.
constexpr size_t longest_unaided = 16;

//! N0 from the differences between the preamble's symbols, which a slow change does not raise.
float noise_in_preamble(const Samples& values, const Samples& known)
{
    constexpr size_t count = 127;
    float sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += std::norm(values[i + 1] * known[i + 1].real() - values[i] * known[i].real());
    }
    return sum / (2 * count);
}

} // namespace

GainTracker GainTracker::for_fading(double doppler)
{
    // In Clarke's model each part's second derivative has a variance of 3/16 w^4, for w in
    // radians per symbol, and holds for about 2 / w symbols.
    return { 1e-6, 0.375 * std::pow(two_pi * doppler, 3) };
}

void GainTracker::apply(Symbols& symbols, const Samples& known, bool qpsk) const
{
    Samples& values = symbols.values;
    const float scale =
        1 / std::sqrt(energy(values.data(), values.size()) / values.size() + 1e-30F);
    for (Sample& value : values) {
        value *= scale;
    }
    const float noise = std::max(0.01F, noise_in_preamble(values, known));
    Samples gains;
    for (int pass = 0; pass < 3; pass++) {
        gains = follow(values, known, qpsk, noise, gains);
    }

    symbols.weights.resize(values.size());
    const float mean_power = energy(gains.data(), gains.size()) / gains.size() + 1e-6F;
    std::complex<double> turn;
    for (size_t i = 0; i < values.size(); i++) {
        const float power = std::norm(gains[i]) + 1e-6F;
        values[i] = times(values[i], std::conj(gains[i])) / power;
        symbols.weights[i] = power / mean_power;
        turn += times(gains[i], std::conj(gains[i > 0 ? i - 1 : i]));
    }
    symbols.frequency += std::arg(turn) / two_pi;
}

Samples GainTracker::follow(const Samples& values,
                            const Samples& known,
                            bool qpsk,
                            float noise,
                            const Samples& before) const
{
    Smoother real({ 0, 0 }, { 1, squared(0.01 * gain_step) },
                  { d_value_wander * gain_step, d_rate_wander * std::pow(gain_step, 3) });
    Smoother imag = real;
    const bool has_pilots = std::any_of(known.end() - longest_unaided - 1, known.end(),
                                        [](Sample symbol) { return symbol != Sample(); });
    for (size_t first = 0; first < values.size(); first += gain_step) {
        const Sample predicted(real.predicted().value, imag.predicted().value);
        Sample pull;
        float certainty = 0;
        for (size_t i = first; i < std::min(first + gain_step, values.size()); i++) {
            if (known[i] == Sample() && before.empty() && has_pilots) {
                continue;
            }
            const Sample gain = before.empty() ? predicted : before[i];
            const Sample sent = known[i] != Sample()
                                    ? known[i]
                                    : soft_decision(times(values[i], std::conj(gain)), qpsk, noise);
            // The likelihood's slope at `gain`, carried along its curvature to the prediction.
            pull += times(values[i], std::conj(sent)) - gain + std::norm(sent) * (gain - predicted);
            certainty += std::norm(sent);
        }
        real.measure(2 * pull.real() / noise, 2 * certainty / noise);
        imag.measure(2 * pull.imag() / noise, 2 * certainty / noise);
    }

    const std::vector<Smoother::Estimate> reals = real.smoothed();
    const std::vector<Smoother::Estimate> imags = imag.smoothed();
    Samples gains(values.size());
    for (size_t i = 0; i < gains.size(); i++) {
        const size_t step = i / gain_step;
        const double past_middle = (i % gain_step + 0.5) / gain_step - 0.5;
        gains[i] = Sample(reals[step].value + past_middle * reals[step].rate,
                          imags[step].value + past_middle * imags[step].rate);
    }
    return gains;
}

} // namespace gr::reedmuller::link
