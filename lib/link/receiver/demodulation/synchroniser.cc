// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/synchroniser.h"

#include "link/receiver/demodulation/drift.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gr::reedmuller::link {
namespace {

//! Symbols in each of the smoothers' steps, and the middle of them.
constexpr size_t step_symbols = Path::step_symbols;
constexpr double step_middle = (step_symbols - 1) / 2.0;

//! The raised-cosine pulse's curvature at its peak, per symbol squared.
constexpr double pulse_curvature = 3.5;
//! Turns the difference across one symbol into the slope that has that curvature.
constexpr float slope_per_difference = 3.5F / 2.62F;
//! Neighbouring symbols disturb a timing measurement about this much, even with no noise.
constexpr double timing_self_noise = 0.3;
//! Tracking assumes N0/Es in this range, so that one odd symbol cannot throw it.
constexpr float least_noise = 0.05F;
constexpr float most_noise = 20;

Smoother phase_smoother(size_t preamble, double wander)
{
    // Twice what acquire() leaves at the lowest level that the preamble is for.
    const double frequency_doubt = two_pi * 0.064 / static_cast<double>(preamble);
    constexpr double frequency_wander = 2e-5;
    return { { 0, 0 },
             { squared(0.4), squared(frequency_doubt * step_symbols) },
             { wander * step_symbols, wander * frequency_wander * std::pow(step_symbols, 3) } };
}

Smoother delay_smoother()
{
    constexpr double clock_doubt = 100e-6;
    return { { 0, 0 }, { squared(0.1), squared(clock_doubt * step_symbols) }, { 1e-6, 1e-12 } };
}

//! Turns the symbols of one step back by the estimated phase.
class Derotator
{
public:
    explicit Derotator(const Smoother::Estimate& phase)
        : d_factor(std::polar(1.0, phase.rate * step_middle / step_symbols - phase.value)),
          d_turn(std::polar(1.0F, static_cast<float>(-phase.rate / step_symbols)))
    {
    }

    Sample next() { return std::exchange(d_factor, times(d_factor, d_turn)); }

private:
    Sample d_factor;
    Sample d_turn;
};

//! What the symbols of one step say about its phase and its timing.
class Evidence
{
public:
    Evidence(bool qpsk, float noise) : d_qpsk(qpsk), d_noise(noise) {}

    void add(Sample symbol, Sample slope, Sample known)
    {
        const Sample sent = known != Sample() ? known : soft_decision(symbol, d_qpsk, d_noise);
        d_phase_error += times(symbol, std::conj(sent)).imag();
        d_timing_error += times(slope, std::conj(sent)).real();
        d_certainty += std::norm(sent);
        d_count++;
    }

    void report(Smoother& phase, Smoother& delay) const
    {
        // Doubt about a QPSK symbol costs more, since each part leaks into the other.
        const double leak = d_qpsk ? (d_count - d_certainty) / d_noise : 0;
        const double weight = std::max(d_certainty - leak, 0.2 * d_certainty);
        phase.measure(2 * d_phase_error / d_noise, 2 * weight / d_noise);

        const double trust = 1 / (d_noise / 2 + timing_self_noise / pulse_curvature);
        delay.measure(trust * d_timing_error, trust * pulse_curvature * weight);
    }

private:
    bool d_qpsk;
    float d_noise;
    double d_phase_error = 0;
    double d_timing_error = 0;
    double d_certainty = 0;
    int d_count = 0;
};

} // namespace

Synchroniser::Synchroniser(const BurstFormat& format)
    : d_preamble(format.preamble_and_blank_header())
{
    d_preamble.resize(format.preamble);
}

Acquisition Synchroniser::acquire(const Baseband& baseband) const
{
    const size_t count = d_preamble.size();
    const size_t half = count / 2;
    const auto stripped = [&](const Sample* halves) {
        Samples carrier(count);
        for (size_t i = 0; i < count; i++) {
            carrier[i] = halves[2 * i] * d_preamble[i].real();
        }
        return carrier;
    };
    const auto strength = [&](ptrdiff_t shift) {
        const Samples carrier = stripped(baseband.at(0) + shift);
        return std::abs(total(carrier.data(), half)) + std::abs(total(&carrier[half], half));
    };

    // Timing from a parabola through the peak; frequency from the turn between the halves.
    Acquisition found{};
    const double early = strength(-1);
    const double late = strength(1);
    const double bend = 2 * strength(0) - early - late;
    found.delay = bend > 0 ? std::clamp((late - early) / (4 * bend), -0.5, 0.5) : 0;
    Samples halves(2 * count);
    baseband.interpolate(found.delay, halves.size(), halves.data());
    Samples carrier = stripped(halves.data());
    const std::complex<double> first = total(carrier.data(), half);
    const std::complex<double> second = total(&carrier[half], half);
    found.frequency = std::arg(second * std::conj(first)) / (two_pi * half);

    rotate(carrier.data(), count, -found.frequency);
    found.gain = total(carrier.data(), count) / static_cast<float>(count);
    if (std::abs(found.gain) < 1e-18F) {
        found.gain = 1e-18F;
    }
    found.noise = energy(carrier.data(), count, found.gain) / count / std::norm(found.gain);
    return found;
}

void Synchroniser::align(Baseband& baseband, const Acquisition& found)
{
    baseband.advance(found.delay);
    rotate(baseband.halves.data(), baseband.halves.size(), -found.frequency / 2,
           found.frequency * Baseband::margin - std::arg(found.gain) / two_pi);
    const float scale = 1 / std::abs(found.gain);
    for (Sample& half : baseband.halves) {
        half *= scale;
    }
}

Path Synchroniser::track(
    const Baseband& baseband, const Samples& known, bool qpsk, float noise, double wander) const
{
    Smoother phase = phase_smoother(d_preamble.size(), wander);
    Smoother delay = delay_smoother();
    std::array<Sample, 2 * step_symbols + 2> halves;
    for (size_t first = 0; first < known.size(); first += step_symbols) {
        baseband.interpolate(first + delay.predicted().value - 0.5, halves.size(), halves.data());
        Derotator derotator(phase.predicted());
        Evidence evidence(qpsk, std::clamp(noise, least_noise, most_noise));
        for (size_t i = 0; i < std::min(step_symbols, known.size() - first); i++) {
            const Sample factor = derotator.next();
            const Sample slope = (halves[2 * i + 2] - halves[2 * i]) * slope_per_difference;
            evidence.add(times(halves[2 * i + 1], factor), times(slope, factor), known[first + i]);
        }
        evidence.report(phase, delay);
    }
    return { phase.smoothed(), delay.smoothed() };
}

Symbols Synchroniser::read(const Baseband& baseband, const Path& path, size_t count)
{
    Symbols symbols;
    symbols.values.resize(count);
    std::array<Sample, 2 * step_symbols> halves;
    for (size_t step = 0, first = 0; first < count; step++, first += step_symbols) {
        baseband.interpolate(first + path.delays[step].value, halves.size(), halves.data());
        Derotator derotator(path.phases.empty() ? Smoother::Estimate{} : path.phases[step]);
        for (size_t i = 0; i < std::min(step_symbols, count - first); i++) {
            symbols.values[first + i] = times(halves[2 * i], derotator.next());
        }
    }
    if (!path.phases.empty()) {
        symbols.frequency = fit_chirp(path).frequency_at(static_cast<double>(count) / 2);
    }
    return symbols;
}

} // namespace gr::reedmuller::link
