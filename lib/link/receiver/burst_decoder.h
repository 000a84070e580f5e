// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/body_decoders.h"
#include "link/receiver/demodulation/demodulator.h"

#include <optional>

namespace gr::reedmuller::link {

/*!
 * Reads one sighted burst: first its header, then, once the samples are there, its body.
 * It tries each approach to demodulation in turn, until the header's check or the CRC passes.
 *
 * Decoders are compared on what this measures, so the body's decoder has no say in it. The first
 * approach to a body is chosen by the known symbols alone, and it gives the soft values, the SNR,
 * the habits and where the search goes on.
 */
class BurstDecoder
{
public:
    //! What the latest bursts were like, and so is expected of the next.
    struct Habits {
        bool troubled = false;
        bool swapped_iq = false;
        bool drifting = false;
        //! N0/Es, or 0 before the first burst.
        float noise = 0;
    };

    //! What became of a burst's body.
    struct Body {
        //! `crc_ok` says whether it was decoded.
        ReceivedPacket packet;
        /*!
         * The symbols in which no other burst can start. The radio may have dropped samples from
         * this one, and the next then comes early.
         */
        size_t symbols_spent;
        //! How far a drifting carrier moved through the burst, in cycles per symbol.
        double frequency_change;
    };

    BurstDecoder(const Decoder& decoder, int sps, const ReceiverOptions& options, Cleaner& cleaner);

    //! The layout of the body that a header announces, if this format and some decoder suit it.
    std::optional<BurstLayout> layout_of(const Header& header);

    //! Also refines the sighting's frequency. Unless `thorough`, it tries two approaches at most.
    std::optional<Header> read_header(const InputBuffer& input, Sighting& sighting, bool thorough);

    //! The header must have a layout. Unless `thorough`, it decodes once.
    Body read_body(const InputBuffer& input,
                   const Sighting& sighting,
                   const Header& header,
                   bool thorough);

    BodyDecoders decoders;
    Habits habits;

private:
    struct Reading;
    struct Attempt;

    //! Every approach, the likeliest first.
    static std::vector<Approach> approaches(Approach first);
    std::optional<Header> decode_header(const std::vector<float>& soft);

    Reading read(Approach approach, const Samples& known);
    Reading first_reading(const Samples& known, bool thorough);
    //! Goes on from the first reading until the CRC passes. If it never does, the first attempt.
    Attempt
    attempts(Decoder& decoder, const BurstLayout& layout, const Reading& first, bool thorough);
    //! Tries I and Q both ways round, where that matters.
    Attempt attempt(Decoder& decoder, const BurstLayout& layout, Symbols symbols) const;
    static Attempt
    decode(Decoder& decoder, const BurstLayout& layout, Symbols symbols, bool swapped_iq);
    ReceivedPacket measured(const BurstLayout& layout, const Reading& first, Attempt decoded) const;

    int d_sps;
    BurstFormat d_format;
    Samples d_blank_head;
    Demodulator d_demodulator;
    Decoder d_header_decoder;
};

} // namespace gr::reedmuller::link
