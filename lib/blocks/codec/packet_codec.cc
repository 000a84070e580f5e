// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/packet_codec.h"

#include "blocks/codec/bit_packing.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <algorithm>
#include <array>
#include <functional>

namespace gr::reedmuller {
namespace {

ItemSpan uniform_items(const pmt::pmt_t& vector, size_t item_size)
{
    size_t bytes = 0;
    const size_t count = pmt::length(vector);
    return { count == 0 ? nullptr : pmt::uniform_vector_elements(vector, bytes), count, item_size };
}

} // namespace

PacketCodec::PacketCodec(const Code& code, bool byte_mode, int max_bytes)
    : d_code(code),
      d_byte_mode(byte_mode),
      d_max_items(static_cast<size_t>(max_bytes) * (byte_mode ? 1 : 8))
{
    require_range("max_bytes", max_bytes, 1, max_packet_bytes);
    if (!byte_mode && d_max_items < static_cast<size_t>(code.k())) {
        refuse("max_bytes = ", max_bytes, " is less than one message of ", code.name(),
               "; use at least ", ceil_div(code.k(), 8));
    }
}

size_t PacketCodec::codewords_for(size_t items) const
{
    return d_byte_mode ? ceil_div(length_bits + 8 * items, d_code.k()) : items / d_code.k();
}

std::pair<size_t, size_t> PacketCodec::longest_packet_sizes() const
{
    return { d_max_items, codewords_for(d_max_items) * d_code.n() };
}

PacketEncoder::PacketEncoder(const Code& code, bool byte_mode, int max_bytes, BlockTally& tally)
    : PacketCodec(code, byte_mode, max_bytes), d_tally(tally)
{
}

ItemSpan PacketEncoder::items_of(const pmt::pmt_t& vector) const
{
    if (!pmt::is_u8vector(vector)) {
        refuse("its data must be a u8 vector");
    }
    return uniform_items(vector, 1);
}

void PacketEncoder::check_length(size_t items) const
{
    if (items > d_max_items) {
        refuse("its ", items, d_byte_mode ? " bytes" : " bits", " exceed the ", d_max_items,
               " that max_bytes allows");
    }
    if (!d_byte_mode && items % d_code.k() != 0) {
        refuse("its ", items, " bits are no multiple of k = ", d_code.k(), " for ", d_code.name(),
               "; byte mode carries any length");
    }
}

void PacketEncoder::convert(size_t packet, ConvertedPacket& output)
{
    const ItemSpan& input = d_packets[packet];
    const size_t codewords = codewords_for(input.count);
    const auto* messages = static_cast<const uint8_t*>(input.data);
    if (d_byte_mode) {
        const std::array<uint8_t, 2> length = { static_cast<uint8_t>(input.count >> 8),
                                                static_cast<uint8_t>(input.count) };
        d_messages.assign(codewords * d_code.k(), 0);
        unpack_bytes(length.data(), length.size(), d_messages.data());
        unpack_bytes(messages, input.count, d_messages.data() + length_bits);
        messages = d_messages.data();
    }
    output.items.resize(codewords * d_code.n());
    d_code.encode(messages, codewords, output.items.data());
    d_tally.add(&BlockCounters::codewords, codewords);
}

size_t PacketEncoder::output_position(size_t item) const
{
    // Tags on the first byte describe the packet, so they stay ahead of the length field.
    const size_t bit = d_byte_mode && item > 0 ? length_bits + 8 * item : item;
    return bit / d_code.k() * d_code.n();
}

size_t PacketEncoder::last_output_position(size_t item) const
{
    const size_t bits = d_byte_mode ? length_bits + 8 * (item + 1) : item + 1;
    return ceil_div(bits, d_code.k()) * d_code.n() - 1;
}

PacketDecoder::PacketDecoder(BlockDecoder& decoder, bool byte_mode, int max_bytes)
    : PacketCodec(decoder.code(), byte_mode, max_bytes), d_decoder(decoder)
{
}

ItemSpan PacketDecoder::items_of(const pmt::pmt_t& vector) const
{
    if (!pmt::is_f32vector(vector) && !pmt::is_s8vector(vector)) {
        refuse("its data must be soft values, in an f32 or s8 vector; map bits to -1 and 1");
    }
    return uniform_items(vector, pmt::is_f32vector(vector) ? sizeof(float) : 1);
}

void PacketDecoder::check_length(size_t items) const
{
    const size_t most = codewords_for(d_max_items) * d_code.n();
    if (items > most) {
        refuse("its ", items, " soft values exceed the ", most, " that max_bytes allows");
    }
    if (d_code.frames_in_codewords(items) < codewords_for(0)) {
        refuse("its ", items, " soft values are too few to hold byte mode's length field");
    }
}

size_t PacketDecoder::batch() const { return d_decoder.batch() * d_code.n(); }

ItemSpan PacketDecoder::joined(const std::vector<ItemSpan>& packets)
{
    const auto follows = [](const ItemSpan& a, const ItemSpan& b) {
        return a.item_size == b.item_size &&
               static_cast<const uint8_t*>(a.data) + a.count * a.item_size == b.data;
    };
    if (std::adjacent_find(packets.begin(), packets.end(), std::not_fn(follows)) == packets.end()) {
        return { packets.front().data, d_starts.back() * d_code.n(), packets.front().item_size };
    }
    d_joined.clear();
    for (const ItemSpan& packet : packets) {
        const auto append = [&](const auto* values) {
            d_joined.insert(d_joined.end(), values, values + packet.count);
        };
        packet.item_size == 1 ? append(static_cast<const int8_t*>(packet.data))
                              : append(static_cast<const float*>(packet.data));
    }
    return { d_joined.data(), d_joined.size(), sizeof(float) };
}

void PacketDecoder::take(const std::vector<ItemSpan>& packets)
{
    d_starts.assign(1, 0);
    for (const ItemSpan& packet : packets) {
        d_starts.push_back(d_starts.back() + packet.count / d_code.n());
    }
    d_messages.resize(d_starts.back() * d_code.k());
    d_decoder.decode(joined(packets), { d_messages.data() });
}

void PacketDecoder::convert(size_t packet, ConvertedPacket& output)
{
    static const pmt::pmt_t codewords_key = pmt::intern("rm_codewords");
    static const pmt::pmt_t valid_key = pmt::intern("rm_valid");
    static const pmt::pmt_t iterations_key = pmt::intern("rm_iterations");
    static const pmt::pmt_t corrected_key = pmt::intern("rm_corrected_bits");
    static const pmt::pmt_t confidence_key = pmt::intern("rm_confidence");
    static const pmt::pmt_t false_alarm_key = pmt::intern("rm_false_alarm");

    const size_t first = d_starts[packet];
    const size_t codewords = d_starts[packet + 1] - first;
    const uint8_t* bits = d_messages.data() + first * d_code.k();
    const BlockCounters found = d_decoder.totals_of(first, codewords);
    const ConfidenceRule& rule = d_decoder.running_rule();
    const Verdict verdict = d_decoder.verdict_on(first, codewords);
    const bool is_sure = verdict.passes(rule);
    output.withheld = rule.drop && !is_sure;
    if (output.withheld) {
        return;
    }
    if (d_byte_mode) {
        read_bytes(bits, codewords, output.items);
    } else {
        output.items.assign(bits, bits + codewords * d_code.k());
    }
    output.metadata = {
        { codewords_key, pmt::from_long(static_cast<long>(found.codewords)) },
        { valid_key, pmt::from_bool(found.invalid_codewords == 0 && is_sure) },
        { iterations_key, pmt::from_long(static_cast<long>(found.iterations)) },
        { corrected_key, pmt::from_long(static_cast<long>(found.corrected_bits)) },
    };
    if (verdict.confidence) {
        output.metadata.emplace_back(confidence_key, pmt::from_double(*verdict.confidence));
    }
    if (verdict.false_alarm) {
        output.metadata.emplace_back(false_alarm_key, pmt::from_double(*verdict.false_alarm));
    }
}

void PacketDecoder::read_bytes(const uint8_t* bits,
                               size_t codewords,
                               std::vector<uint8_t>& bytes) const
{
    std::array<uint8_t, 2> field{};
    pack_bytes(bits, field.size(), field.data());
    const size_t length = field[0] << 8 | field[1];
    if (codewords_for(length) != codewords) {
        refuse("its length field says ", length, " bytes, which take ", codewords_for(length),
               " codewords, but it has ", codewords, "; it is damaged, or not in byte mode");
    }
    if (length > d_max_items) {
        refuse("its ", length, " bytes exceed the ", d_max_items, " that max_bytes allows");
    }
    bytes.resize(length);
    pack_bytes(bits + length_bits, length, bytes.data());
}

size_t PacketDecoder::item_of_bit(size_t bit) const
{
    return d_byte_mode ? (std::max(bit, length_bits) - length_bits) / 8 : bit;
}

size_t PacketDecoder::output_position(size_t item) const
{
    return item_of_bit(item / d_code.n() * d_code.k());
}

size_t PacketDecoder::last_output_position(size_t item) const
{
    return item_of_bit((item / d_code.n() + 1) * d_code.k() - 1);
}

std::pair<size_t, size_t> PacketDecoder::longest_packet() const
{
    const auto [uncoded, coded] = longest_packet_sizes();
    return { coded, uncoded };
}

} // namespace gr::reedmuller
