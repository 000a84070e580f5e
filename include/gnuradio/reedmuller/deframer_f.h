// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/deframer.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Gives a PDU on port "out" for each frame that a Deframer finds in its soft input.
 *
 * The metadata has the other fields of DeframedPacket, the tags that lay on the frame, and the
 * radio's rx_freq and rx_time.
 */
class REEDMULLER_API deframer_f : virtual public gr::block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<deframer_f>;

    /*!
     * \brief Makes the block.
     * \param decoder Is copied, and decodes the payloads.
     * \param bits_per_symbol 2 for QPSK, else 1: see Deframer.
     * \param bit_rate Soft values a second, to work out each packet's rx_time. With 0 it has none.
     * \param length_tag_key A tag that is left out of the metadata, as it is not the payload's
     *        length.
     */
    static sptr make(const Decoder& decoder,
                     int bits_per_symbol = 1,
                     double bit_rate = 0,
                     const std::string& length_tag_key = "packet_len");

    /*!
     * \brief Changes the decoder, from any thread.
     * \param decoder Any other decoder of the same code.
     */
    virtual void set_decoder(const Decoder& decoder) = 0;
    //! A snapshot of the totals, from any thread.
    virtual DeframerCounters counters() const = 0;
};

} // namespace gr::reedmuller
