// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demapping/constellation_model.h"
#include "simulation/noise.h"

#include <optional>

namespace gr::reedmuller {

//! Gray-coded 8-PSK or square QAM: the modulator, the channel and the demapper, which knows both.
class SymbolChannel
{
public:
    //! `noise_power` is for symbols of mean energy 1. With no `fading`, there is only noise.
    SymbolChannel(int bits_per_symbol,
                  double noise_power,
                  const RandomStream& noise,
                  const std::optional<RandomStream>& fading);

    //! Sends `count` symbols from number `first` on, and writes a log-likelihood ratio for each
    //! bit.
    void transmit(const uint8_t* bits, uint64_t first, size_t count, float* ratios);

private:
    void draw_fades(uint64_t first, size_t count);

    std::vector<std::complex<float>> d_points;
    ConstellationModel d_model;
    double d_noise_power;
    RandomStream d_noise;
    std::optional<RandomStream> d_fading;

    std::vector<std::complex<float>> d_received;
    std::vector<float> d_fades;
};

} // namespace gr::reedmuller
