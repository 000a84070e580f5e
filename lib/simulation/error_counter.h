// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/simulator.h>

namespace gr::reedmuller {

//! Decodes frames whose messages are known, and counts what went wrong.
class ErrorCounter
{
public:
    explicit ErrorCounter(const Decoder& decoder);

    const Code& code() const { return d_decoder.code(); }
    //! The most frames that add() takes at once.
    size_t batch_size() const { return d_valid.size(); }

    //! Adds frames numbered from `first`, until `counts` has `error_limit` frame errors.
    void add(const uint8_t* bits,
             const float* soft,
             uint64_t first,
             size_t frames,
             uint64_t error_limit,
             ErrorCounts& counts);

private:
    bool fits_better(const uint8_t* decoded, const uint8_t* sent, const float* soft);

    Decoder d_decoder;
    //! The decoder can end on a word that is no codeword.
    bool d_needs_repair;
    std::vector<uint8_t> d_valid;
    std::vector<uint8_t> d_decoded;
    std::vector<int32_t> d_iterations;
    //! The decoded and the sent codeword of a wrong frame.
    std::vector<uint8_t> d_words;
};

} // namespace gr::reedmuller
