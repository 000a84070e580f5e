// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/burst_decoder.h"

#include "code/refuse.h"
#include "link/format/pulse.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {
namespace {

/*!
 * The least normalised correlation of a header with its codeword. The codeword nearest to
 * noise reaches about 0.52, and a true one at -4 dB about 0.67.
 */
constexpr double least_header_match = 0.57;

double match(const std::vector<float>& soft, const Bits& word)
{
    double along = 0;
    double power = 0;
    for (size_t i = 0; i < soft.size(); i++) {
        along += word[i] != 0 ? soft[i] : -soft[i];
        power += static_cast<double>(soft[i]) * soft[i];
    }
    return power > 0 ? along / std::sqrt(power * static_cast<double>(soft.size())) : 0;
}

Samples conjugated(Samples samples)
{
    for (Sample& sample : samples) {
        sample = std::conj(sample);
    }
    return samples;
}

} // namespace

struct BurstDecoder::Attempt {
    //! With I and Q the right way round.
    Symbols symbols;
    bool swapped_iq = false;
    std::vector<float> soft;
    //! The decoder's choice, as codewords and as a burst.
    Bits coded;
    Samples decided;
    int iterations = 0;
    std::optional<Packet> packet;
};

BurstDecoder::BurstDecoder(const Decoder& decoder,
                           int sps,
                           const ReceiverOptions& options,
                           Cleaner& cleaner)
    : d_sps(sps),
      d_format(burst_format(options.weak_signal)),
      d_blank_head(d_format.preamble_and_blank_header()),
      d_demodulator(sps, options, cleaner),
      d_header_decoder(header_code(), header_options(decoder)),
      d_body_decoder(decoder),
      d_positive_is_one(decoder.options().positive_bit == 1)
{
}

void BurstDecoder::set_decoder(const Decoder& decoder)
{
    if (decoder.code() != code()) {
        refuse("a receiver keeps its code, ", code().name(), "; make a new one for another");
    }
    d_body_decoder = decoder;
    d_positive_is_one = decoder.options().positive_bit == 1;
}

bool BurstDecoder::can_read(const Header& header) const
{
    return header.version == d_format.version && header.names(code()) &&
           header.payload_bytes <= max_payload(code());
}

std::vector<Method> BurstDecoder::methods() const
{
    std::vector<Method> order = { Method::plain, Method::repaired, Method::fading, Method::unsteady,
                                  Method::jittery };
    if (habits.troubled) {
        std::swap(order[0], order[1]);
    }
    return order;
}

std::optional<Header>
BurstDecoder::read_header(const InputBuffer& input, Sighting& sighting, bool thorough)
{
    d_demodulator.load(input, sighting, d_blank_head, false);
    std::vector<Method> order = methods();
    order.resize(thorough ? order.size() : 2);
    // A slip of the phase can turn one header into another, so a foreign one ends nothing.
    std::optional<Header> foreign;
    for (const Method method : order) {
        if (!d_demodulator.suits(method)) {
            continue;
        }
        const Symbols symbols = d_demodulator.demodulate(method, d_blank_head);
        const Samples weighted = symbols.weighted();
        auto header = decode_header(d_format.header_soft(weighted, d_format.header_copies));
        if (!header && d_format.header_copies > 1) {
            // An ordinary burst looks like the middle of a weak-signal one, and has one copy.
            header = decode_header(d_format.header_soft(weighted, 1));
        }
        if (header && can_read(*header)) {
            sighting.frequency =
                std::isfinite(symbols.frequency) ? symbols.frequency : sighting.frequency;
            return header;
        }
        foreign = foreign ? foreign : header;
    }
    return foreign;
}

std::optional<Header> BurstDecoder::decode_header(const std::vector<float>& soft)
{
    const Bits bits = d_header_decoder.decode(soft);
    const std::optional<Header> header = parse_header(bits);
    return header && match(soft, header_code().encode(bits)) >= least_header_match ? header
                                                                                   : std::nullopt;
}

ReceivedPacket BurstDecoder::read_body(const InputBuffer& input,
                                       const Sighting& sighting,
                                       const BurstLayout& layout,
                                       bool thorough)
{
    const Samples known = layout.known_symbols();
    d_demodulator.load(input, sighting, known, layout.qpsk());
    d_symbols_spent = d_format.body_start();
    // Even where the plain method would do, soft values are better for being weighted.
    habits.troubled = habits.troubled || (thorough && d_demodulator.uneven());
    // Of the failures, the one with the cleanest known symbols: no decoder has had a say in it.
    std::optional<Attempt> best;
    for (const Method method : methods()) {
        if (!d_demodulator.suits(method)) {
            continue;
        }
        Attempt decoded = attempt(layout, method, known);
        if (!decoded.packet) {
            // Most codewords of a failed packet are right, and serve as pilots for the rest.
            const Samples pilots =
                decoded.swapped_iq ? conjugated(decoded.decided) : decoded.decided;
            if (!best || (method <= Method::fading &&
                          fit(decoded.symbols, known).noise < fit(best->symbols, known).noise)) {
                best = std::move(decoded);
            }
            if (!thorough) {
                habits.troubled = method == Method::plain;
                break;
            }
            decoded = attempt(layout, method, pilots);
        }
        if (decoded.packet) {
            habits.troubled = method != Method::plain && d_demodulator.troubled();
            habits.swapped_iq = layout.qpsk() ? decoded.swapped_iq : habits.swapped_iq;
            constexpr size_t tail = 64;
            const Fit at_end = fit(decoded.symbols, decoded.decided, known.size() - tail);
            const float expected_noise = fit(decoded.symbols, known).noise;
            const bool ends_in_place =
                at_end.gain > 0.5F && at_end.noise < std::max(4.0F, 3 * expected_noise);
            d_symbols_spent =
                ends_in_place ? known.size() - known.size() / 1000 - tail : d_format.preamble;
            return measured(layout, std::move(decoded));
        }
    }
    return measured(layout, std::move(best.value()));
}

BurstDecoder::Attempt
BurstDecoder::attempt(const BurstLayout& layout, Method method, const Samples& known)
{
    Symbols symbols = d_demodulator.demodulate(method, known);
    if (!layout.qpsk()) {
        return decode(layout, std::move(symbols), false);
    }
    Attempt usual = decode(layout, symbols, habits.swapped_iq);
    if (usual.packet) {
        return usual;
    }
    Attempt other = decode(layout, std::move(symbols), !habits.swapped_iq);
    return other.packet || match(other.soft, other.coded) > match(usual.soft, usual.coded)
               ? std::move(other)
               : std::move(usual);
}

BurstDecoder::Attempt
BurstDecoder::decode(const BurstLayout& layout, Symbols symbols, bool swapped_iq)
{
    Attempt result;
    result.symbols = std::move(symbols);
    result.swapped_iq = swapped_iq;
    if (swapped_iq) {
        result.symbols.values = conjugated(std::move(result.symbols.values));
    }
    result.soft = layout.body_soft(result.symbols.weighted());
    std::vector<float> soft = result.soft;
    if (!d_positive_is_one) {
        std::transform(soft.begin(), soft.end(), soft.begin(), std::negate());
    }
    Bits bits(layout.codewords() * code().k());
    std::vector<int32_t> iterations(layout.codewords());
    DecodeOutputs outputs;
    outputs.bits = bits.data();
    outputs.iterations = iterations.data();
    d_body_decoder.decode(soft.data(), layout.codewords(), outputs);

    result.iterations = *std::max_element(iterations.begin(), iterations.end());
    result.packet = parse_body(bits, layout.payload_bytes());
    result.coded = code().encode(result.packet ? body_bits(code(), *result.packet) : bits);
    result.decided = layout.symbols_of(result.coded);
    return result;
}

ReceivedPacket BurstDecoder::measured(const BurstLayout& layout, Attempt decoded) const
{
    ReceivedPacket received;
    received.crc_ok = decoded.packet.has_value();
    if (decoded.packet) {
        static_cast<Packet&>(received) = std::move(*decoded.packet);
    }
    const Fit found =
        fit(decoded.symbols, received.crc_ok ? decoded.decided : layout.known_symbols());
    received.offset = std::llrint(d_demodulator.time()) - pulse_reach * d_sps;
    received.snr_db = -10 * std::log10(found.noise);
    received.frequency_offset = decoded.symbols.frequency / d_sps;
    received.iterations = decoded.iterations;
    received.swapped_iq = received.crc_ok && decoded.swapped_iq;
    for (size_t i = 0; i < decoded.soft.size(); i++) {
        received.corrected_bits +=
            static_cast<int>((decoded.soft[i] > 0) != (decoded.coded[i] != 0));
    }
    received.soft = std::move(decoded.soft);
    received.symbols = layout.data_of(decoded.symbols.values);
    for (Sample& symbol : received.symbols) {
        symbol /= found.gain;
    }
    return received;
}

} // namespace gr::reedmuller::link
