// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/symbol_channel.h"

#include <cmath>

namespace gr::reedmuller {
namespace {

using Points = std::vector<std::complex<float>>;

//! Those of GNU Radio's digital::constellation_8psk, by label.
Points psk_points()
{
    constexpr double sixteenth_turn = 0.39269908169872414;
    Points points;
    for (const int sixteenths : { 1, 7, 15, 9, 3, 5, 13, 11 }) {
        points.emplace_back(std::polar(1.0, sixteenths * sixteenth_turn));
    }
    return points;
}

//! Those of GNU Radio's Gray-coded qam_constellation: a label's high bits choose the real part.
Points qam_points(int bits)
{
    const int side = 1 << (bits / 2);
    const double half_step = std::sqrt(1.5 / (side * side - 1));
    const auto gray = [](int i) { return i ^ (i >> 1); };
    const auto place = [=](int i) { return static_cast<float>((2 * i + 1 - side) * half_step); };
    Points points(side * side);
    for (int x = 0; x < side; x++) {
        for (int y = 0; y < side; y++) {
            points[gray(x) * side + gray(y)] = { place(x), place(y) };
        }
    }
    return points;
}

} // namespace

SymbolChannel::SymbolChannel(int bits_per_symbol,
                             double noise_power,
                             const RandomStream& noise,
                             const std::optional<RandomStream>& fading)
    : d_points(bits_per_symbol == 3 ? psk_points() : qam_points(bits_per_symbol)),
      d_model(d_points),
      d_noise_power(noise_power),
      d_noise(noise),
      d_fading(fading)
{
}

void SymbolChannel::transmit(const uint8_t* bits, uint64_t first, size_t count, float* ratios)
{
    d_received.resize(count);
    draw_fades(first, count);
    d_noise.gaussians(2 * first, 2 * count, reinterpret_cast<float*>(d_received.data()));
    const auto sigma = static_cast<float>(std::sqrt(d_noise_power / 2));
    const size_t width = d_model.bits();
    for (size_t i = 0; i < count; i++) {
        size_t label = 0;
        for (size_t bit = 0; bit < width; bit++) {
            label = 2 * label + bits[i * width + bit];
        }
        d_received[i] = d_received[i] * sigma + d_points[label] * d_fades[i];
    }
    d_model.demap(d_received.data(), count, { 1, d_noise_power }, ratios,
                  d_fading ? d_fades.data() : nullptr);
}

//! Only a fade's size matters, since the receiver knows its phase and turns it back.
void SymbolChannel::draw_fades(uint64_t first, size_t count)
{
    d_fades.resize(count, 1);
    if (!d_fading) {
        return;
    }
    d_fading->gaussians(2 * first, 2 * count, reinterpret_cast<float*>(d_received.data()));
    for (size_t i = 0; i < count; i++) {
        const std::complex<float> fade = d_received[i];
        d_fades[i] = std::sqrt((fade.real() * fade.real() + fade.imag() * fade.imag()) / 2);
    }
}

} // namespace gr::reedmuller
