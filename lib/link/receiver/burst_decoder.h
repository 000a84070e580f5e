// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/demodulation/demodulator.h"

#include <gnuradio/reedmuller/decoder.h>

#include <optional>

namespace gr::reedmuller::link {

/*!
 * Reads one sighted burst: first its header, then, once the samples are there, its body.
 * It tries each method of demodulation in turn, until the header's check or the CRC passes.
 */
class BurstDecoder
{
public:
    //! What worked last, and so is tried first.
    struct Habits {
        bool troubled = false;
        bool swapped_iq = false;
    };

    BurstDecoder(const Decoder& decoder, int sps, const ReceiverOptions& options, Cleaner& cleaner);

    const Decoder& decoder() const { return d_body_decoder; }
    const Code& code() const { return d_body_decoder.code(); }
    //! Throws if it is for another code.
    void set_decoder(const Decoder& decoder);

    //! Whether the header announces a body in this format and code.
    bool can_read(const Header& header) const;

    //! Also refines the sighting's frequency. Unless `thorough`, it tries two methods at most.
    std::optional<Header> read_header(const InputBuffer& input, Sighting& sighting, bool thorough);

    //! `crc_ok` says whether it succeeded. Unless `thorough`, it tries one method, once.
    ReceivedPacket read_body(const InputBuffer& input,
                             const Sighting& sighting,
                             const BurstLayout& layout,
                             bool thorough);

    /*!
     * The symbols of the burst just read in which no other can start. A burst may decode
     * although the radio dropped samples from it, and the next one then comes early.
     */
    size_t symbols_spent() const { return d_symbols_spent; }

    Habits habits;

private:
    struct Attempt;

    std::vector<Method> methods() const;
    std::optional<Header> decode_header(const std::vector<float>& soft);
    //! Tries I and Q both ways round, where that matters.
    Attempt attempt(const BurstLayout& layout, Method method, const Samples& known);
    Attempt decode(const BurstLayout& layout, Symbols symbols, bool swapped_iq);
    ReceivedPacket measured(const BurstLayout& layout, Attempt decoded) const;

    int d_sps;
    BurstFormat d_format;
    Samples d_blank_head;
    Demodulator d_demodulator;
    Decoder d_header_decoder;
    Decoder d_body_decoder;
    bool d_positive_is_one;
    size_t d_symbols_spent = 0;
};

} // namespace gr::reedmuller::link
