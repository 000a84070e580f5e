// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

namespace gr::reedmuller {

/*!
 * \brief Decodes f32 or s8 PDUs of whole codewords from port "in" into u8 PDUs on "out".
 *
 * It keeps metadata and adds rm_codewords, rm_valid, rm_iterations and rm_corrected_bits.
 * A ConfidenceRule's thresholds add rm_confidence and rm_false_alarm, each of the whole packet.
 * A bad PDU is dropped, logged and counted.
 */
class REEDMULLER_API decoder_pdu : public decoder_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<decoder_pdu>;

    /*!
     * \brief Makes the block.
     * \param decoder The block works with its own copy.
     * \param byte_mode As given to the encoder: deliver exactly the bytes that were sent, not
     *        unpacked bits.
     * \param max_bytes The longest packet, where eight unpacked bits count as a byte.
     * \param rule Whether to judge each packet, and what to do with a doubtful one.
     */
    static sptr make(const Decoder& decoder,
                     bool byte_mode = false,
                     int max_bytes = max_packet_bytes,
                     const ConfidenceRule& rule = {});

protected:
    //! \cond
    decoder_pdu(const Decoder& decoder, const ConfidenceRule& rule) : decoder_block(decoder, rule)
    {
    }
    //! \endcond
};

} // namespace gr::reedmuller
