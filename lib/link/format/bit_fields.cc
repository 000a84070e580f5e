// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/bit_fields.h"

#include "common/bits.h"

#include <boost/crc.hpp>

namespace gr::reedmuller::link {

void append(Bits& bits, uint32_t value, int width)
{
    bits.resize(bits.size() + width);
    for (int bit = 0; bit < width; bit++) {
        bits[bits.size() - 1 - bit] = (value >> bit) & 1;
    }
}

void append_payload_and_crc(Bits& bits, const std::vector<uint8_t>& payload)
{
    for (const uint8_t byte : payload) {
        append(bits, byte, 8);
    }
    append(bits, crc32(bits, bits.size()), crc_width);
}

uint32_t crc32(const Bits& bits, size_t count)
{
    std::vector<uint8_t> bytes(ceil_div(count, 8));
    for (size_t i = 0; i < count; i++) {
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    }
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

uint32_t BitReader::take(int width)
{
    uint32_t value = 0;
    for (int bit = 0; bit < width; bit++) {
        value = value << 1 | d_bits[d_next++];
    }
    return value;
}

bool BitReader::take_payload_and_crc(size_t bytes, std::vector<uint8_t>& payload)
{
    payload.resize(bytes);
    for (uint8_t& byte : payload) {
        byte = take(8);
    }
    const uint32_t expected = crc32(d_bits, d_next);
    return take(crc_width) == expected;
}

} // namespace gr::reedmuller::link
