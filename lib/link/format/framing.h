// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/bit_fields.h"

#include <gnuradio/reedmuller/decoder.h>
#include <gnuradio/reedmuller/packet.h>

#include <optional>
#include <string>
#include <vector>

//! From packets to message bits and back, as docs/formats.md defines.
namespace gr::reedmuller::link {

//! What a receiver must know before it can read the body.
struct Header {
    int version;
    int m;
    int r;
    bool systematic;
    bool qpsk;
    size_t payload_bytes;

    bool names(const Code& code) const;
    std::string code_name() const;
};

//! Bounds the memory for one burst, whatever the code.
constexpr size_t max_coded_bits = 1 << 20;

//! RM(7,2), which is 3 dB stronger than RM(7,3).
const Code& header_code();

//! For the decoder of header_code() that works beside `body_decoder`.
DecoderOptions header_options(const Decoder& body_decoder);

Bits header_bits(const Header& header);

//! Nothing, if the check fails. Of an unknown version, only `version` has a meaning.
std::optional<Header> parse_header(const Bits& bits);

//! Throws if the header cannot name the code.
void require_nameable(const Code& code);

//! A codeword's n positions as they are sent. In natural order a short fade could erase all of a
//! lightest codeword's positions.
std::vector<size_t> sending_order(size_t n);

size_t max_payload(const Code& code);

//! Throws past max_payload().
size_t body_codewords(const Code& code, size_t payload_bytes);

//! Padded to whole messages of the code.
Bits body_bits(const Code& code, const Packet& packet);

//! Nothing, if the CRC fails.
std::optional<Packet> parse_body(const Bits& bits, size_t payload_bytes);

} // namespace gr::reedmuller::link
