// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/burst_decoder.h"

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
/*!
 * Where the pilots stop matching is known to within about this many symbols, since a pilot's
 * place in another burst's data matches half of the time.
 */
constexpr size_t doubtful_symbols = 128;
//! A burst with this many times the noise of the one before is checked for interference.
constexpr float sudden_noise = 1.5F;
//! Noise alone makes pilots look this wrong in one burst of a thousand.
constexpr double clear_mismatch = 7;
//! And this wrong in one of seven.
constexpr double faint_mismatch = 2;
//! N0/Es at 25 dB. One wrong pilot in an ordinary burst would give more.
constexpr float negligible_noise = 0.003F;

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

/*!
 * An approach that assumes more fits some of the noise too. It must be this many times better on
 * the known symbols to be believed.
 */
float handicap(Approach approach)
{
    return (is_steady(approach.method) ? 1 : 1.3F) * (approach.drifting ? 1.1F : 1);
}

} // namespace

//! A demodulation that rests on the known symbols alone.
struct BurstDecoder::Reading {
    Approach approach;
    Symbols symbols;
    //! N0/Es on the known symbols.
    float noise;
    PilotCheck pilots;

    bool slipped() const { return pilots.mismatch > clear_mismatch; }
};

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
    : decoders(decoder, options.any_code),
      d_sps(sps),
      d_format(burst_format(options.weak_signal)),
      d_blank_head(d_format.preamble_and_blank_header()),
      d_demodulator(sps, options, cleaner),
      d_header_decoder(header_code(), header_options(decoder))
{
}

std::optional<BurstLayout> BurstDecoder::layout_of(const Header& header)
{
    const Decoder* decoder = header.version == d_format.version ? decoders.find(header) : nullptr;
    if (!decoder || header.payload_bytes > max_payload(decoder->code())) {
        return std::nullopt;
    }
    return BurstLayout(decoder->code(), header);
}

std::vector<Approach> BurstDecoder::approaches(Approach first)
{
    std::vector<Approach> order = { first };
    for (const bool drifting : { first.drifting, !first.drifting }) {
        for (const Method method : { Method::plain, Method::repaired, Method::fading,
                                     Method::unsteady, Method::jittery }) {
            if (!(first == Approach{ method, drifting })) {
                order.push_back({ method, drifting });
            }
        }
    }
    return order;
}

std::optional<Header>
BurstDecoder::read_header(const InputBuffer& input, Sighting& sighting, bool thorough)
{
    d_demodulator.load(input, sighting, d_blank_head, false);
    std::vector<Approach> order =
        approaches({ habits.troubled ? Method::repaired : Method::plain, habits.drifting });
    order.resize(thorough ? order.size() : 2);
    // A slip of the phase can turn one header into another, so one that is of no use ends nothing.
    std::optional<Header> foreign;
    for (const Approach approach : order) {
        // Without the header's symbols, the drift is too rough for more than the steady methods.
        if ((approach.drifting && !is_steady(approach.method)) || !d_demodulator.suits(approach)) {
            continue;
        }
        const Symbols symbols = d_demodulator.demodulate(approach, d_blank_head);
        const Samples weighted = symbols.weighted();
        auto header = decode_header(d_format.header_soft(weighted, d_format.header_copies));
        if (!header && d_format.header_copies > 1) {
            // An ordinary burst looks like the middle of a weak-signal one, and has one copy.
            header = decode_header(d_format.header_soft(weighted, 1));
        }
        if (header && layout_of(*header)) {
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

BurstDecoder::Body BurstDecoder::read_body(const InputBuffer& input,
                                           const Sighting& sighting,
                                           const Header& header,
                                           bool thorough)
{
    const BurstLayout layout = layout_of(header).value();
    const Samples known = layout.known_symbols();
    d_demodulator.load(input, sighting, known, layout.qpsk());
    const Reading first = first_reading(known, thorough);
    habits.troubled = first.approach.method != Method::plain &&
                      d_demodulator.suits({ Method::repaired, first.approach.drifting });
    habits.drifting = first.approach.drifting;
    habits.noise = first.noise;

    Attempt decoded = attempts(*decoders.find(header), layout, first, thorough);
    if (decoded.packet && layout.qpsk()) {
        habits.swapped_iq = decoded.swapped_iq;
    }
    // The second term is for a clock that is 1000 ppm fast.
    Body body{ measured(layout, first, std::move(decoded)),
               first.pilots.in_place - first.pilots.in_place / 1000 - doubtful_symbols,
               first.symbols.drift * static_cast<double>(known.size()) };
    body.packet.m = header.m;
    body.packet.r = header.r;
    body.packet.systematic = header.systematic;
    return body;
}

BurstDecoder::Reading BurstDecoder::read(Approach approach, const Samples& known)
{
    Symbols symbols = d_demodulator.demodulate(approach, known);
    const float noise = fit(symbols, known).noise;
    const PilotCheck pilots = check_pilots(symbols, known, d_format.body_start());
    return { approach, std::move(symbols), noise, pilots };
}

BurstDecoder::Reading BurstDecoder::first_reading(const Samples& known, bool thorough)
{
    const bool drifting = habits.drifting && d_demodulator.suits({ Method::plain, true });
    const Approach repair{ Method::repaired, drifting };
    // Even where the plain method would do, soft values are better for being weighted.
    const bool repairs =
        (habits.troubled || (thorough && d_demodulator.uneven())) && d_demodulator.suits(repair);
    Reading best = read(repairs ? repair : Approach{ Method::plain, drifting }, known);
    // No other approach could do anything for so clean a burst, and trying them costs time.
    if (best.noise < negligible_noise) {
        return best;
    }
    // A later reading may bend itself to another burst's symbols, which must still be searched.
    const bool may_be_cut = best.pilots.mismatch > faint_mismatch;
    const bool sudden = best.noise > sudden_noise * habits.noise;
    if (!repairs && sudden && d_demodulator.suits(repair)) {
        best = read(repair, known);
    }

    const std::vector<Approach> order = approaches(best.approach);
    const auto consider_others = [&](bool steady) {
        for (auto other = order.begin() + 1; other != order.end(); ++other) {
            if (is_steady(other->method) == steady && d_demodulator.suits(*other)) {
                Reading reading = read(*other, known);
                if (reading.noise * handicap(*other) < best.noise * handicap(best.approach)) {
                    best = std::move(reading);
                }
            }
        }
    };
    if (sudden || best.slipped()) {
        consider_others(true);
    }
    // These follow any pilots, even where they are wrong between them, so they come last.
    if (thorough && best.slipped()) {
        consider_others(false);
    }
    if (may_be_cut) {
        best.pilots.in_place = d_format.body_start();
    }
    return best;
}

BurstDecoder::Attempt BurstDecoder::attempts(Decoder& decoder,
                                             const BurstLayout& layout,
                                             const Reading& first,
                                             bool thorough)
{
    Attempt at_first = attempt(decoder, layout, first.symbols);
    if (at_first.packet || !thorough) {
        return at_first;
    }
    const Samples known = layout.known_symbols();
    // A drift that a steady method holds on to is small enough for the unsteady one.
    const bool may_drift =
        first.approach.drifting || first.slipped() || !is_steady(first.approach.method);
    for (const Approach approach : approaches(first.approach)) {
        if ((approach.drifting && !may_drift) || !d_demodulator.suits(approach)) {
            continue;
        }
        const auto attempt_with = [&](const Samples& pilots) {
            return attempt(decoder, layout, d_demodulator.demodulate(approach, pilots));
        };
        Attempt decoded = approach == first.approach ? at_first : attempt_with(known);
        if (!decoded.packet) {
            // Most codewords of a failed packet are right, and serve as pilots for the rest.
            decoded =
                attempt_with(decoded.swapped_iq ? conjugated(decoded.decided) : decoded.decided);
        }
        if (decoded.packet) {
            return decoded;
        }
    }
    return at_first;
}

BurstDecoder::Attempt
BurstDecoder::attempt(Decoder& decoder, const BurstLayout& layout, Symbols symbols) const
{
    if (!layout.qpsk()) {
        return decode(decoder, layout, std::move(symbols), false);
    }
    Attempt usual = decode(decoder, layout, symbols, habits.swapped_iq);
    if (usual.packet) {
        return usual;
    }
    Attempt other = decode(decoder, layout, std::move(symbols), !habits.swapped_iq);
    return other.packet || match(other.soft, other.coded) > match(usual.soft, usual.coded)
               ? std::move(other)
               : std::move(usual);
}

BurstDecoder::Attempt
BurstDecoder::decode(Decoder& decoder, const BurstLayout& layout, Symbols symbols, bool swapped_iq)
{
    const Code& code = decoder.code();
    Attempt result;
    result.symbols = std::move(symbols);
    result.swapped_iq = swapped_iq;
    if (swapped_iq) {
        result.symbols.values = conjugated(std::move(result.symbols.values));
    }
    result.soft = layout.body_soft(result.symbols.weighted());
    std::vector<float> soft = result.soft;
    if (decoder.options().positive_bit == 0) {
        std::transform(soft.begin(), soft.end(), soft.begin(), std::negate());
    }
    Bits bits(layout.codewords() * code.k());
    std::vector<int32_t> iterations(layout.codewords());
    DecodeOutputs outputs;
    outputs.bits = bits.data();
    outputs.iterations = iterations.data();
    decoder.decode(soft.data(), layout.codewords(), outputs);

    result.iterations = *std::max_element(iterations.begin(), iterations.end());
    result.packet = parse_body(bits, layout.payload_bytes());
    result.coded = code.encode(result.packet ? body_bits(code, *result.packet) : bits);
    result.decided = layout.symbols_of(result.coded);
    return result;
}

ReceivedPacket
BurstDecoder::measured(const BurstLayout& layout, const Reading& first, Attempt decoded) const
{
    ReceivedPacket received;
    received.crc_ok = decoded.packet.has_value();
    if (decoded.packet) {
        static_cast<Packet&>(received) = std::move(*decoded.packet);
    }
    const Fit found =
        fit(decoded.symbols, received.crc_ok ? decoded.decided : layout.known_symbols());
    received.offset = std::llrint(decoded.symbols.time) - pulse_reach * d_sps;
    received.snr_db = -10 * std::log10(first.noise);
    received.frequency_offset = decoded.symbols.frequency / d_sps;
    received.iterations = decoded.iterations;
    received.swapped_iq = received.crc_ok && decoded.swapped_iq;
    for (size_t i = 0; i < decoded.soft.size(); i++) {
        received.corrected_bits +=
            static_cast<int>((decoded.soft[i] > 0) != (decoded.coded[i] != 0));
    }
    // Only a CRC tells that I and Q are swapped, but that is the same for all of a radio's bursts.
    const Samples weighted = first.symbols.weighted();
    received.soft =
        layout.body_soft(layout.qpsk() && habits.swapped_iq ? conjugated(weighted) : weighted);
    received.symbols = layout.data_of(decoded.symbols.values);
    for (Sample& symbol : received.symbols) {
        symbol /= found.gain;
    }
    return received;
}

} // namespace gr::reedmuller::link
