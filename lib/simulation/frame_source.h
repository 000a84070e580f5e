// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simulation/noise.h"
#include "simulation/symbol_channel.h"

#include <gnuradio/reedmuller/channel.h>
#include <gnuradio/reedmuller/code.h>

#include <vector>

namespace gr::reedmuller {

//! The numbered sequence of random messages, and what the channel makes of their codewords.
class FrameSource
{
public:
    FrameSource(const Code& code, const Channel& channel, uint64_t seed);

    //! Writes k bits and n values for each frame, from number `first` on.
    void generate(uint64_t first, size_t frames, uint8_t* bits, float* soft);

private:
    void generate_symbols(uint64_t first, size_t frames, uint8_t* bits, float* soft);
    void draw_messages(uint64_t first_bit, size_t count, uint8_t* bits);
    void encode(const uint8_t* bits, size_t frames);
    void transmit(uint64_t first_sample, size_t samples, float* soft);

    Code d_code;
    Channel d_channel;
    float d_sigma;
    RandomStream d_messages;
    RandomStream d_noise;
    RandomStream d_fading;
    //! For the modulations in which bits share an axis.
    std::optional<SymbolChannel> d_symbols;

    std::vector<uint32_t> d_words;
    std::vector<float> d_fades;
    //! The codewords end to end, 32 bits an item.
    std::vector<uint32_t> d_sent;
    //! The same, one bit an item, for a layered code or d_symbols.
    std::vector<uint8_t> d_unpacked;
    //! The frames of a pass through d_symbols.
    std::vector<uint8_t> d_pass_bits;
    std::vector<float> d_pass_soft;
};

} // namespace gr::reedmuller
