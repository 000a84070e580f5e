// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/drift.h"

#include <array>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! A chirp, from its frequency at that symbol.
Chirp chirp_through(double symbol, double frequency, double drift)
{
    return { frequency - drift * symbol, drift };
}

} // namespace

Samples without_drift(Samples samples, size_t first, int sps, double drift)
{
    const Chirp chirp{ 0, drift };
    const auto turn_back = [&](double sample) {
        return std::polar(1.0, -two_pi * chirp.cycles_at(sample / sps));
    };
    const double start = -static_cast<double>(first);
    std::complex<double> factor = turn_back(start);
    std::complex<double> step = turn_back(start + 1) * std::conj(factor);
    const std::complex<double> step_growth = std::polar(1.0, -two_pi * drift / squared(sps));
    for (Sample& sample : samples) {
        sample = times(sample, Sample(factor));
        factor *= step;
        step *= step_growth;
    }
    return samples;
}

Chirp search_chirp(const Baseband& baseband, const Samples& known, size_t count)
{
    // The carrier turns little within a part, so its symbols are added first.
    constexpr size_t parts = 32;
    std::array<Sample, parts> carrier{};
    for (size_t i = 0; i < count; i++) {
        carrier[i * parts / count] += baseband.at(0)[2 * i] * known[i].real();
    }

    // Time runs from -1/2 to 1/2 here. The grid's steps lose at most 0.25 dB.
    constexpr int most_bends = 10;
    constexpr double bend_step = 0.5;
    constexpr int most_turns = 16;
    constexpr double turn_step = 0.25;
    const auto length = static_cast<double>(count);
    Chirp best;
    float best_power = 0;
    for (int bends = -most_bends; bends <= most_bends; bends++) {
        const Chirp lowest{ -most_turns * turn_step, bends * bend_step };
        std::array<Sample, parts> turned;
        std::array<Sample, parts> next_turn;
        for (size_t part = 0; part < parts; part++) {
            const double time = (static_cast<double>(part) + 0.5) / parts - 0.5;
            const auto back = [](double cycles) {
                return std::polar(1.0F, static_cast<float>(-two_pi * cycles));
            };
            turned[part] = times(carrier[part], back(lowest.cycles_at(time)));
            next_turn[part] = back(turn_step * time);
        }
        for (int turns = -most_turns; turns <= most_turns; turns++) {
            const float power = std::norm(total(turned.data(), parts));
            if (power > best_power) {
                best_power = power;
                best = chirp_through((length - 1) / 2, turns * turn_step / length,
                                     lowest.drift / squared(length));
            }
            for (size_t part = 0; part < parts; part++) {
                turned[part] = times(turned[part], next_turn[part]);
            }
        }
    }
    return best;
}

Chirp fit_chirp(const Path& path)
{
    // About the middle, a line and a parabola less its mean are orthogonal, and are fitted apart.
    const auto steps = static_cast<double>(path.phases.size());
    double line = 0;
    double line_power = 0;
    double parabola = 0;
    double parabola_power = 0;
    for (size_t step = 0; step < path.phases.size(); step++) {
        const double cycles = path.phases[step].value / two_pi;
        const double time = static_cast<double>(step) - (steps - 1) / 2;
        const double bend = squared(time) - (squared(steps) - 1) / 12;
        line += cycles * time;
        line_power += squared(time);
        parabola += cycles * bend;
        parabola_power += squared(bend);
    }
    return chirp_through((steps * Path::step_symbols - 1) / 2,
                         line / line_power / Path::step_symbols,
                         2 * parabola / parabola_power / squared(Path::step_symbols));
}

} // namespace gr::reedmuller::link
