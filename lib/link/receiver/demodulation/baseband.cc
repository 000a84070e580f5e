// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/baseband.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

constexpr int sinc_taps = 8;
constexpr int sinc_phases = 32;

using SincBank = std::array<std::array<float, sinc_taps>, sinc_phases>;

//! A Hann-windowed sinc for each fraction of the way from tap 3 to tap 4.
SincBank windowed_sincs()
{
    SincBank bank{};
    for (int phase = 0; phase < sinc_phases; phase++) {
        for (int tap = 0; tap < sinc_taps; tap++) {
            const double x = two_pi / 2 * (tap - 3 - static_cast<double>(phase) / sinc_phases);
            const double sinc = x == 0 ? 1 : std::sin(x) / x;
            bank[phase][tap] = static_cast<float>(sinc * squared(std::cos(x / (sinc_taps + 1))));
        }
    }
    return bank;
}

} // namespace

void Baseband::interpolate(double time, size_t count, Sample* out) const
{
    static const SincBank bank = windowed_sincs();
    const double wanted = 2 * (margin + time) - 3;
    // Written so that it also holds for a time that an overflow has made NaN.
    const double place =
        wanted > 0 ? std::min(wanted, static_cast<double>(halves.size() - count - sinc_taps)) : 0;
    const long step = std::lrint(place * sinc_phases);
    const std::array<float, sinc_taps> taps = bank[step % sinc_phases];
    const auto* in = reinterpret_cast<const float*>(&halves[step / sinc_phases]);
    auto* parts = reinterpret_cast<float*>(out);
    for (size_t i = 0; i < 2 * count; i++) {
        float sum = 0;
        for (size_t tap = 0; tap < sinc_taps; tap++) {
            sum += taps[tap] * in[i + 2 * tap];
        }
        parts[i] = sum;
    }
}

void Baseband::advance(double delay)
{
    constexpr size_t lost = 4;
    Samples moved(halves.size());
    interpolate(delay + lost - margin, halves.size() - 4 * lost, &moved[2 * lost]);
    halves = std::move(moved);
}

} // namespace gr::reedmuller::link
