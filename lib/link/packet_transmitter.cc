// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"
#include "common/split_mix.h"
#include "link/format/burst_layout.h"
#include "link/format/pulse.h"

#include <gnuradio/reedmuller/packet_transmitter.h>

namespace gr::reedmuller {
namespace {

link::BurstLayout layout_for(const Code& code, bool qpsk, bool weak_signal, size_t payload_bytes)
{
    const int version = link::burst_format(weak_signal).version;
    return { code, { version, code.m(), code.r(), code.systematic(), qpsk, payload_bytes } };
}

} // namespace

PacketTransmitter::PacketTransmitter(
    const Code& code, int sps, const std::string& modulation, float amplitude, bool weak_signal)
    : d_code(code),
      d_sps(sps),
      d_qpsk(modulation == "qpsk"),
      d_amplitude(amplitude),
      d_weak_signal(weak_signal),
      d_pulse(link::transmit_pulse(sps))
{
    link::require_nameable(code);
    if (!d_qpsk && modulation != "bpsk") {
        refuse("modulation must be bpsk or qpsk, not '", modulation, "'");
    }
    if (!(amplitude > 0 && amplitude <= 1)) {
        refuse("amplitude must be above 0 and at most 1, not ", amplitude);
    }
    for (float& tap : d_pulse) {
        tap *= amplitude;
    }
}

size_t PacketTransmitter::max_payload() const { return link::max_payload(d_code); }

size_t PacketTransmitter::burst_length(size_t payload_bytes) const
{
    const link::BurstLayout layout = layout_for(d_code, d_qpsk, d_weak_signal, payload_bytes);
    return (layout.symbols() + 2 * link::pulse_reach + layout.guard_symbols()) * d_sps;
}

std::vector<std::complex<float>> PacketTransmitter::modulate(const Packet& packet) const
{
    const link::Samples symbols = layout_for(d_code, d_qpsk, d_weak_signal, packet.payload.size())
                                      .symbols_of(d_code.encode(link::body_bits(d_code, packet)));
    return shaped(symbols, burst_length(packet.payload.size()));
}

std::vector<std::complex<float>> PacketTransmitter::filler(size_t symbols) const
{
    // Not the scrambler's seed, or it would be a preamble.
    SplitMix random(1);
    link::Samples signs(symbols);
    for (link::Sample& sign : signs) {
        sign = (random() & 1) != 0 ? 1.0F : -1.0F;
    }
    return shaped(signs, symbols == 0 ? 0 : (symbols + 2 * link::pulse_reach) * d_sps);
}

link::Samples PacketTransmitter::shaped(const link::Samples& symbols, size_t samples) const
{
    link::Samples burst(samples);
    for (size_t i = 0; i < symbols.size(); i++) {
        const link::Sample symbol = symbols[i];
        for (size_t tap = 0; tap < d_pulse.size(); tap++) {
            burst[i * d_sps + tap] += symbol * d_pulse[tap];
        }
    }
    return burst;
}

} // namespace gr::reedmuller
