// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/blocks/pack_k_bits.h>
#include <gnuradio/blocks/unpack_k_bits.h>

#include <cstddef>
#include <cstdint>

namespace gr::reedmuller {

//! Eight bits to each of `count` bytes, the highest first.
inline void pack_bytes(const uint8_t* bits, size_t count, uint8_t* bytes)
{
    gr::blocks::kernel::pack_k_bits(8).pack(bytes, bits, static_cast<int>(count));
}

inline void unpack_bytes(const uint8_t* bytes, size_t count, uint8_t* bits)
{
    gr::blocks::kernel::unpack_k_bits(8).unpack(bits, bytes, static_cast<int>(count));
}

//! Copies each byte's lowest bit, as GNU Radio reads unpacked bits. Returns how many had more.
inline size_t copy_lowest_bits(const uint8_t* bytes, size_t count, uint8_t* bits)
{
    size_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        bad += static_cast<size_t>(bytes[i] > 1);
        bits[i] = bytes[i] & 1;
    }
    return bad;
}

} // namespace gr::reedmuller
