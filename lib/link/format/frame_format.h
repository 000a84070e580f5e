// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/framing.h"

#include <optional>
#include <vector>

namespace gr::reedmuller::link {

//! The frames of one code, for a user's own modem, as docs/formats.md defines.
class FrameFormat
{
public:
    //! Throws if the code is too slow to carry even a CRC.
    explicit FrameFormat(const Code& code);

    const Code& code() const { return d_code; }
    const Bits& sync_word() const { return d_sync; }
    size_t sync_bits() const { return d_sync.size(); }
    size_t body_start() const { return sync_bits() + d_header_bits; }
    size_t max_payload() const { return d_max_payload; }
    //! These two throw past max_payload().
    size_t codewords(size_t payload_bytes) const;
    size_t frame_bits(size_t payload_bytes) const;

    Bits frame(const std::vector<uint8_t>& payload) const;

    //! From a frame's soft values to those of its header's codeword.
    void header_soft(const float* frame, float* soft) const;
    //! The payload's length in a decoded header, if that is one of this format.
    std::optional<size_t> payload_bytes_in(const uint8_t* header) const;
    //! From a frame's soft values to those of its body, codeword after codeword.
    void body_soft(const float* frame, size_t payload_bytes, float* soft) const;
    //! The payload in a body's decoded messages, if its CRC is right.
    static std::optional<std::vector<uint8_t>> payload_in(const uint8_t* messages,
                                                          size_t payload_bytes);

private:
    //! Calls visit(the bit's place among the codewords, its place in the frame).
    template <typename Visit>
    void for_each_coded_bit(size_t codewords, const Visit& visit) const;
    uint8_t scrambling(size_t place) const { return d_scrambler[place / 64] >> place % 64 & 1; }
    float descrambled(const float* frame, size_t place) const
    {
        return frame[place] * (1 - 2 * static_cast<float>(scrambling(place)));
    }

    struct Turn {
        size_t position;
        //! As a share of the codewords, in 65536ths.
        size_t first_codeword;
    };

    Code d_code;
    size_t d_header_bits;
    size_t d_max_payload;
    Bits d_sync;
    std::vector<Turn> d_turns;
    std::vector<uint64_t> d_scrambler;
};

} // namespace gr::reedmuller::link
