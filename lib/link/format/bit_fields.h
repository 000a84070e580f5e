// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

//! The fields of headers and bodies, the highest bit first, and the CRC that guards them.
namespace gr::reedmuller::link {

using Bits = std::vector<uint8_t>;

constexpr int crc_width = 32;

void append(Bits& bits, uint32_t value, int width);

//! Appends the bytes, and then the CRC-32 of all the bits so far.
void append_payload_and_crc(Bits& bits, const std::vector<uint8_t>& payload);

//! The CRC-32 of the first `count` bits, filled with zeros to whole bytes.
uint32_t crc32(const Bits& bits, size_t count);

//! Reads what those functions wrote. The caller sees to it that there are enough bits.
class BitReader
{
public:
    explicit BitReader(const Bits& bits) : d_bits(bits) {}

    uint32_t take(int width);
    //! Returns whether the CRC is right.
    bool take_payload_and_crc(size_t bytes, std::vector<uint8_t>& payload);

private:
    const Bits& d_bits;
    size_t d_next = 0;
};

} // namespace gr::reedmuller::link
