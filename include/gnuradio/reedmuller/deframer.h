// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::digital {
class constellation;
}

namespace gr::reedmuller {

//! The payload of a frame that passed its CRC, and how it arrived.
struct DeframedPacket {
    //! The user's bytes.
    std::vector<uint8_t> payload;
    //! The value or symbol in which the frame starts, among all that the Deframer has been given.
    uint64_t offset = 0;
    //! The body's soft values whose sign the decoder overruled.
    int corrected_bits = 0;
    //! The frame's first bit arrived inverted. With one bit per symbol, they all did. This and the
    //! next are false for a deframer of symbols.
    bool inverted = false;
    //! The two bits of each symbol arrived in each other's place, as after a quarter turn.
    bool swapped = false;
};

//! Totals since a Deframer was made. Each sync ends as a bad header, a bad CRC or a packet.
struct DeframerCounters {
    //! Soft values or symbols given.
    uint64_t values = 0;
    //! Sync words found. Noise gives about one in a million bits.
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
 * \brief Finds and decodes the frames of a Framer in a stream of soft values or of symbols.
 *
 * The input may have any scale, values either sign for 1, and symbols any fixed phase, and anything
 * may lie between frames. Zero and NaN are erasures. The results do not depend on how the stream is
 * cut into pieces. Calls from several threads take turns.
 */
class REEDMULLER_API Deframer
{
public:
    /*!
     * \brief Makes a deframer of soft values, or throws std::invalid_argument.
     * \param decoder Is copied, and decodes the bodies. Its code must be the framer's.
     * \param bits_per_symbol With 1, inverted bits are put right. With 2, so are all four locks of
     *        Gray-coded QPSK, and their mirror images.
     */
    explicit Deframer(const Decoder& decoder, int bits_per_symbol = 1);
    /*!
     * \brief Makes a deframer of symbols, or throws std::invalid_argument.
     *
     * Each frame's sync word gives its phase, level and noise. A frame may start within a symbol.
     * \param decoder Is copied, and decodes the bodies. Its code must be the framer's.
     * \param constellation The one that the stock Constellation Modulator was given.
     * \param differential Whether that modulator codes differentially, which is for PSK alone. The
     *        symbols then need no carrier loop.
     */
    Deframer(const Decoder& decoder,
             const std::shared_ptr<digital::constellation>& constellation,
             bool differential = false);
    //! Frees the values that wait.
    ~Deframer();

    //! Whether it was made with a constellation.
    bool takes_symbols() const;
    //! The bits of a frame in each symbol, or 1 for soft values.
    size_t bits_per_item() const;

    /*!
     * \brief Takes the next piece of a stream of soft values.
     * \param soft The soft values.
     * \param count How many, which may be any number.
     * \return The packets whose frames end in this piece.
     */
    std::vector<DeframedPacket> push(const float* soft, size_t count);
    /*!
     * \brief Takes the next piece of a stream of symbols.
     * \param symbols One for each symbol period.
     * \param count How many, which may be any number.
     * \return The packets whose frames end in this piece.
     */
    std::vector<DeframedPacket> push(const std::complex<float>* symbols, size_t count);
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
