// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simulation/message_reader.h"

#include <gnuradio/reedmuller/simulator.h>

#include <optional>

namespace gr::reedmuller {

//! Decodes frames whose messages are known, and counts what went wrong.
class ErrorCounter
{
public:
    explicit ErrorCounter(const SimulatedDecoder& decoder);

    const Code& code() const { return d_decoder.code(); }
    //! The most frames that add() takes at once.
    size_t batch_size() const { return d_decoder.batch_size(); }

    //! Adds frames numbered from `first`, until `counts` has `error_limit` frame errors.
    void add(const uint8_t* bits,
             const float* soft,
             uint64_t first,
             size_t frames,
             uint64_t error_limit,
             ErrorCounts& counts);

private:
    void read_messages(const uint8_t* sent_bits, size_t frames);
    bool fits_better(const uint8_t* decoded, const uint8_t* sent, const float* soft);

    SimulatedDecoder d_decoder;
    DecodeResult d_result;
    //! Made when a decoder first gives a wrong word in place of a message.
    std::optional<MessageReader> d_reader;
    //! The decoded and the sent codeword of a wrong frame.
    std::vector<uint8_t> d_words;
};

} // namespace gr::reedmuller
