// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/frame_format.h"

#include "common/bits.h"
#include "common/refuse.h"
#include "common/split_mix.h"

#include <gnuradio/reedmuller/framer.h>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace frame_fields {

constexpr int version = 2;
constexpr int length = 12;
constexpr int check = 15;
//! The CRC also covers the length, which is not sent again. Else a body of all zeros or all ones,
//! which is what erasures decode to, would pass for some lengths.
constexpr int unsent_length = 16;

} // namespace frame_fields

namespace {

constexpr uint64_t frame_scrambler_seed = 890;
constexpr uint64_t frame_interleaver_seed = 891;
//! The sync word and the header last as long as the body takes to send so many message bits.
constexpr size_t sync_worth = 48;
constexpr size_t header_worth = 64;
constexpr size_t longest_sync = 32768;
constexpr size_t longest_header = 65536;

//! A code of a few message bits gains little from its length, hence k + 3.
size_t length_worth(size_t message_bits, const Code& code, size_t longest)
{
    const size_t wanted = ceil_div(message_bits * code.n(), code.k() + size_t{ 3 });
    return std::clamp<size_t>(size_t{ 1 } << ceil_log2(wanted), header_code().n(), longest);
}

size_t longest_payload_for(const Code& code)
{
    const size_t message_bits = max_coded_bits / code.n() * code.k();
    if (message_bits < crc_width) {
        refuse("the rate of ", code.name(), " is too low for a frame, whose body has at most ",
               max_coded_bits, " coded bits");
    }
    return std::min((message_bits - crc_width) / 8, (size_t{ 1 } << frame_fields::length) - 1);
}

//! A Golay complementary pair, bit by bit in turn. ValueReader correlates by the same doubling.
Bits golay_word(size_t length)
{
    Bits first{ 1 };
    Bits second{ 1 };
    while (2 * first.size() < length) {
        Bits inverse_joined = first;
        for (const uint8_t bit : second) {
            first.push_back(bit);
            inverse_joined.push_back(bit ^ 1);
        }
        second = std::move(inverse_joined);
    }
    Bits word;
    for (size_t i = 0; i < first.size(); i++) {
        word.insert(word.end(), { first[i], second[i] });
    }
    return word;
}

Bits frame_header(size_t payload_bytes)
{
    Bits bits;
    append(bits, Framer::format_version - 1, frame_fields::version);
    append(bits, payload_bytes, frame_fields::length);
    append(bits, crc32(bits, bits.size()), frame_fields::check);
    return bits;
}

} // namespace

FrameFormat::FrameFormat(const Code& code)
    : d_code(code),
      d_header_bits(length_worth(header_worth, code, longest_header)),
      d_max_payload(longest_payload_for(code)),
      d_sync(golay_word(length_worth(sync_worth, code, longest_sync)))
{
    // If the codewords always took their turns in one order, some would get only the weak bits of
    // a QAM symbol, or the faded carriers of OFDM.
    SplitMix random(frame_interleaver_seed);
    for (const size_t position : sending_order(code.n())) {
        d_turns.push_back({ position, random() >> 48 });
    }
    d_scrambler.resize(ceil_div(frame_bits(d_max_payload), 64));
    std::generate(d_scrambler.begin(), d_scrambler.end(), SplitMix(frame_scrambler_seed));
}

size_t FrameFormat::codewords(size_t payload_bytes) const
{
    if (payload_bytes > d_max_payload) {
        refuse("a frame holds at most ", d_max_payload, " bytes with ", d_code.name(), ", not ",
               payload_bytes);
    }
    return ceil_div(8 * payload_bytes + crc_width, d_code.k());
}

size_t FrameFormat::frame_bits(size_t payload_bytes) const
{
    return body_start() + 8 * ceil_div(codewords(payload_bytes) * d_code.n(), 8);
}

template <typename Visit>
void FrameFormat::for_each_coded_bit(size_t codewords, const Visit& visit) const
{
    const size_t n = d_code.n();
    size_t place = body_start();
    for (const Turn& turn : d_turns) {
        size_t word = turn.first_codeword * codewords >> 16;
        for (size_t i = 0; i < codewords; i++) {
            visit(word * n + turn.position, place++);
            word = word + 1 == codewords ? 0 : word + 1;
        }
    }
}

Bits FrameFormat::frame(const std::vector<uint8_t>& payload) const
{
    Bits frame = d_sync;
    frame.resize(frame_bits(payload.size()));
    const Bits header = header_code().encode(frame_header(payload.size()));
    for (size_t i = 0; i < d_header_bits; i++) {
        frame[sync_bits() + i] = header[i % header.size()];
    }

    Bits messages;
    append(messages, payload.size(), frame_fields::unsent_length);
    append_payload_and_crc(messages, payload);
    messages.erase(messages.begin(), messages.begin() + frame_fields::unsent_length);
    messages.resize(codewords(payload.size()) * d_code.k());
    const Bits coded = d_code.encode(messages);
    for_each_coded_bit(codewords(payload.size()),
                       [&](size_t bit, size_t place) { frame[place] = coded[bit]; });

    for (size_t place = sync_bits(); place < frame.size(); place++) {
        frame[place] ^= scrambling(place);
    }
    return frame;
}

void FrameFormat::header_soft(const float* frame, float* soft) const
{
    const size_t n = header_code().n();
    const size_t copies = d_header_bits / n;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t place = sync_bits() + i; place < body_start(); place += n) {
            sum += std::isnan(frame[place]) ? 0 : descrambled(frame, place);
        }
        soft[i] = static_cast<float>(sum / static_cast<double>(copies));
    }
}

std::optional<size_t> FrameFormat::payload_bytes_in(const uint8_t* header) const
{
    const Bits bits(header, header + header_code().k());
    BitReader reader(bits);
    reader.take(frame_fields::version);
    const size_t bytes = reader.take(frame_fields::length);
    return bytes <= d_max_payload && bits == frame_header(bytes) ? std::optional(bytes)
                                                                 : std::nullopt;
}

void FrameFormat::body_soft(const float* frame, size_t payload_bytes, float* soft) const
{
    for_each_coded_bit(codewords(payload_bytes),
                       [&](size_t bit, size_t place) { soft[bit] = descrambled(frame, place); });
}

std::optional<std::vector<uint8_t>> FrameFormat::payload_in(const uint8_t* messages,
                                                            size_t payload_bytes)
{
    Bits bits;
    append(bits, payload_bytes, frame_fields::unsent_length);
    bits.insert(bits.end(), messages, messages + 8 * payload_bytes + crc_width);
    BitReader reader(bits);
    reader.take(frame_fields::unsent_length);
    std::vector<uint8_t> payload;
    if (!reader.take_payload_and_crc(payload_bytes, payload)) {
        return std::nullopt;
    }
    return payload;
}

} // namespace gr::reedmuller::link
