// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/framing.h"

#include "common/bits.h"
#include "common/refuse.h"

#include <algorithm>

namespace gr::reedmuller::link {
namespace {

constexpr int version_width = 2;
constexpr int code_width = 7;
constexpr int length_width = 11;
constexpr int check_width = 7;
constexpr int checked_width = version_width + code_width + 2 + length_width;
constexpr int stream_width = 7;
constexpr int sequence_width = 24;
//! The body's bytes besides the payload.
constexpr size_t body_overhead = (1 + stream_width + sequence_width + crc_width) / 8;

uint32_t header_check(const Bits& bits) { return crc32(bits, checked_width) % (1 << check_width); }

constexpr int code_number(int m, int r) { return m * (m + 1) / 2 + r; }

} // namespace

bool Header::names(const Code& code) const
{
    return m == code.m() && r == code.r() && systematic == code.systematic();
}

std::string Header::code_name() const
{
    return (systematic ? "systematic RM(" : "RM(") + std::to_string(m) + "," + std::to_string(r) +
           ")";
}

const Code& header_code()
{
    static const Code code(7, 2);
    return code;
}

Bits header_bits(const Header& header)
{
    Bits bits;
    append(bits, header.version - 1, version_width);
    append(bits, code_number(header.m, header.r), code_width);
    append(bits, header.systematic, 1);
    append(bits, header.qpsk, 1);
    append(bits, header.payload_bytes, length_width);
    append(bits, header_check(bits), check_width);
    return bits;
}

std::optional<Header> parse_header(const Bits& bits)
{
    if (bits.size() != checked_width + check_width) {
        return std::nullopt;
    }
    BitReader reader(bits);
    Header header{};
    header.version = static_cast<int>(reader.take(version_width)) + 1;
    const auto number = static_cast<int>(reader.take(code_width));
    while (code_number(header.m + 1, 0) <= number) {
        header.m++;
    }
    header.r = number - code_number(header.m, 0);
    header.systematic = reader.take(1) != 0;
    header.qpsk = reader.take(1) != 0;
    header.payload_bytes = reader.take(length_width);

    const bool code_exists = header.m >= 1 && header.m <= Code::max_m;
    if (reader.take(check_width) != header_check(bits) ||
        (header.version <= Packet::weak_format_version && !code_exists)) {
        return std::nullopt;
    }
    return header;
}

void require_nameable(const Code& code)
{
    if (code.layer()) {
        refuse("a packet's header names only a plain RM(m, r), so the link cannot use ",
               code.name());
    }
    if (code.order() != "paper") {
        refuse(
            "a packet's header cannot name a message order, so the link takes only 'paper', not ",
            code.full_name());
    }
}

DecoderOptions header_options(const Decoder& body_decoder)
{
    DecoderOptions options;
    options.algorithm = "ensemble";
    options.members = 8;
    options.backend = body_decoder.options().backend;
    return options;
}

std::vector<size_t> sending_order(size_t n)
{
    // Triangular numbers reach every position only modulo a power of two.
    const size_t modulus = size_t{ 1 } << ceil_log2(n);
    std::vector<size_t> positions;
    for (size_t turn = 0; turn < modulus; turn++) {
        if (const size_t position = turn * (turn + 1) / 2 % modulus; position < n) {
            positions.push_back(position);
        }
    }
    return positions;
}

size_t max_payload(const Code& code)
{
    return std::min(Packet::max_payload, max_coded_bits / code.n() * code.k() / 8 - body_overhead);
}

size_t body_codewords(const Code& code, size_t payload_bytes)
{
    if (payload_bytes > max_payload(code)) {
        refuse("a packet holds at most ", max_payload(code), " bytes with ", code.name(), ", not ",
               payload_bytes);
    }
    return ceil_div(8 * (payload_bytes + body_overhead), code.k());
}

Bits body_bits(const Code& code, const Packet& packet)
{
    const size_t length = body_codewords(code, packet.payload.size()) * code.k();
    require_range("sequence", packet.sequence, 0, Packet::max_sequence);
    require_range("stream", packet.stream, 0, Packet::max_stream);
    Bits bits;
    append(bits, packet.last, 1);
    append(bits, packet.stream, stream_width);
    append(bits, packet.sequence, sequence_width);
    append_payload_and_crc(bits, packet.payload);
    bits.resize(length);
    return bits;
}

std::optional<Packet> parse_body(const Bits& bits, size_t payload_bytes)
{
    if (payload_bytes > Packet::max_payload || bits.size() < 8 * (payload_bytes + body_overhead)) {
        return std::nullopt;
    }
    BitReader reader(bits);
    Packet packet;
    packet.last = reader.take(1) != 0;
    packet.stream = static_cast<int>(reader.take(stream_width));
    packet.sequence = reader.take(sequence_width);
    if (!reader.take_payload_and_crc(payload_bytes, packet.payload)) {
        return std::nullopt;
    }
    return packet;
}

} // namespace gr::reedmuller::link
