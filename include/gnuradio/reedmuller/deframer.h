// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::reedmuller {

//! The payload of a frame that passed its CRC, and how it arrived.
struct DeframedPacket {
    //! The user's bytes.
    std::vector<uint8_t> payload;
    //! The position of the frame's first value, among all that the Deframer has been given.
    uint64_t offset = 0;
    //! The body's soft values whose sign the decoder overruled.
    int corrected_bits = 0;
    //! The frame's first bit arrived inverted. With one bit per symbol, they all did.
    bool inverted = false;
    //! The two bits of each symbol arrived in each other's place, as after a quarter turn.
    bool swapped = false;
};

//! Totals since a Deframer was made. Each sync ends as a bad header, a bad CRC or a packet.
struct DeframerCounters {
    //! Soft values given.
    uint64_t values = 0;
    //! Sync words found. Noise gives about one in three million values, or one in a million with
    //! two bits per symbol.
    uint64_t syncs = 0;
    //! Syncs after which came no header of a known version.
    uint64_t bad_headers = 0;
    //! Frames with a good header whose body was lost.
    uint64_t bad_crcs = 0;
    //! Packets delivered.
    uint64_t packets = 0;
    //! Summed over those packets.
    uint64_t corrected_bits = 0;
};

/*!
 * \brief Finds and decodes the frames of a Framer in a stream of soft values.
 *
 * The values may have any scale and either sign for 1, and anything may lie between frames. Zero
 * and NaN are erasures. The results do not depend on how the stream is cut into pieces. Calls from
 * several threads take turns.
 */
class REEDMULLER_API Deframer
{
public:
    /*!
     * \brief Makes a deframer, or throws std::invalid_argument.
     * \param decoder Is copied, and decodes the bodies. Its code must be the framer's.
     * \param bits_per_symbol With 1, inverted bits are put right. With 2, so are all four locks of
     *        Gray-coded QPSK, and their mirror images.
     */
    explicit Deframer(const Decoder& decoder, int bits_per_symbol = 1);
    //! Frees the values that wait.
    ~Deframer();

    /*!
     * \brief Takes the next piece of the stream.
     * \param soft The soft values.
     * \param count How many, which may be any number.
     * \return The packets whose frames end in this piece.
     */
    std::vector<DeframedPacket> push(const float* soft, size_t count);
    /*!
     * \brief Ends the stream. Another may follow, and its offsets count on.
     * \return The packets that can be decoded although the end of their frame is missing.
     */
    std::vector<DeframedPacket> flush();

    /*!
     * \brief Changes the decoder.
     * \param decoder Any other decoder of the same code.
     */
    void set_decoder(const Decoder& decoder);
    //! A snapshot of the totals.
    DeframerCounters counters() const;

private:
    class State;
    const std::unique_ptr<State> d_state;
};

} // namespace gr::reedmuller
