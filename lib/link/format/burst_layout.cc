// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/burst_layout.h"

#include "common/split_mix.h"

#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! Gives a preamble that is balanced, and unlike its shifts in time and frequency.
constexpr uint64_t scrambler_seed = 888;
//! For the symbols that a longer preamble puts before the ordinary one.
constexpr uint64_t lead_in_seed = 889;

constexpr BurstFormat ordinary_format{ Packet::format_version, 128, 1, 16 };
//! Four times the energy in preamble and header moves their limit from -3 dB to -9 dB.
constexpr BurstFormat weak_format{ Packet::weak_format_version, 512, 4, 8 };

//! A sign for each part of each symbol.
Samples drawn_signs(const BurstFormat& format, size_t symbols)
{
    const size_t lead_in = format.preamble - ordinary_format.preamble;
    SplitMix lead_in_random(lead_in_seed);
    SplitMix random(scrambler_seed);
    Samples signs(symbols);
    for (size_t i = 0; i < symbols; i++) {
        const uint64_t draw = i < lead_in ? lead_in_random() : random();
        signs[i] = { 2 * static_cast<float>(draw >> 63) - 1,
                     2 * static_cast<float>(draw >> 62 & 1) - 1 };
    }
    return signs;
}

Samples scrambler(const BurstFormat& format, size_t symbols)
{
    // The receiver needs these several times for each burst, and most bursts are short.
    static const Samples usual = drawn_signs(ordinary_format, 1 << 13);
    if (format.preamble == ordinary_format.preamble && symbols <= usual.size()) {
        return { usual.begin(), usual.begin() + static_cast<ptrdiff_t>(symbols) };
    }
    return drawn_signs(format, symbols);
}

float level(uint8_t bit) { return 2 * static_cast<float>(bit) - 1; }

} // namespace

const BurstFormat& burst_format(bool weak_signal)
{
    return weak_signal ? weak_format : ordinary_format;
}

Samples BurstFormat::preamble_and_blank_header() const
{
    Samples signs = scrambler(*this, preamble);
    for (Sample& sign : signs) {
        sign.imag(0);
    }
    signs.resize(body_start());
    return signs;
}

std::vector<float> BurstFormat::header_soft(const Samples& symbols, size_t copies) const
{
    const Samples signs = scrambler(*this, body_start());
    std::vector<float> soft(header_symbols);
    for (size_t i = 0; i < copies * header_symbols; i++) {
        soft[i % header_symbols] += symbols[preamble + i].real() * signs[preamble + i].real();
    }
    return soft;
}

BurstLayout::BurstLayout(const Code& code, const Header& header)
    : d_header(header),
      d_format(burst_format(header.version == weak_format.version)),
      d_n(code.n()),
      d_codewords(body_codewords(code, header.payload_bytes))
{
}

template <typename Visit>
void BurstLayout::for_each_coded_bit(const Visit& visit) const
{
    const Samples signs = scrambler(d_format, symbols());
    size_t sent = 0;
    for (const size_t position : sending_order(d_n)) {
        for (size_t word = 0; word < d_codewords; word++, sent++) {
            const size_t symbol = data_position(qpsk() ? sent / 2 : sent);
            const bool quadrature = qpsk() && sent % 2 == 1;
            visit(word * d_n + position, symbol,
                  quadrature ? Sample(0, signs[symbol].imag()) : Sample(signs[symbol].real(), 0));
        }
    }
}

Samples BurstLayout::known_symbols() const
{
    Samples known = scrambler(d_format, symbols());
    for (Sample& symbol : known) {
        symbol.imag(0);
    }
    const Bits header = header_code().encode(header_bits(d_header));
    for (size_t i = 0; i < d_format.header_copies * header_symbols; i++) {
        known[d_format.preamble + i] *= level(header[i % header_symbols]);
    }
    for (size_t i = 0; i < data_symbols(); i++) {
        known[data_position(i)] = 0;
    }
    return known;
}

Samples BurstLayout::symbols_of(const Bits& coded) const
{
    Samples burst = known_symbols();
    const float size = qpsk() ? std::sqrt(0.5F) : 1;
    for_each_coded_bit([&](size_t bit, size_t symbol, Sample axis) {
        burst[symbol] += axis * (size * level(coded[bit]));
    });
    return burst;
}

std::vector<float> BurstLayout::body_soft(const Samples& symbols) const
{
    std::vector<float> soft(d_codewords * d_n);
    const float gain = qpsk() ? std::sqrt(2.0F) : 1;
    for_each_coded_bit([&](size_t bit, size_t symbol, Sample axis) {
        soft[bit] = gain * (symbols[symbol] * std::conj(axis)).real();
    });
    return soft;
}

Samples BurstLayout::data_of(const Samples& symbols) const
{
    Samples data(data_symbols());
    for (size_t i = 0; i < data.size(); i++) {
        data[i] = symbols[data_position(i)];
    }
    return data;
}

} // namespace gr::reedmuller::link
