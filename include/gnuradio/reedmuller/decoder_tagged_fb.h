// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Decodes the packets of a tagged stream of soft values.
 *
 * Packets are as for decoder_pdu, whose metadata become tags on a packet's first item. A bad
 * one is dropped, logged and counted, and decoding resumes at the next length tag.
 */
template <typename Soft>
class REEDMULLER_API tagged_decoder : public decoder_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<tagged_decoder>;

    /*!
     * \brief Makes the block.
     * \param decoder The block works with its own copy.
     * \param length_tag_key The tag that holds a packet's length in items.
     * \param byte_mode As given to the encoder: deliver exactly the bytes that were sent, not
     *        unpacked bits.
     * \param max_bytes The longest packet, where eight unpacked bits count as a byte.
     * \param rule Whether to judge each packet, and what to do with a doubtful one.
     */
    static sptr make(const Decoder& decoder,
                     const std::string& length_tag_key = "packet_len",
                     bool byte_mode = false,
                     int max_bytes = max_packet_bytes,
                     const ConfidenceRule& rule = {});

protected:
    //! \cond
    tagged_decoder(const Decoder& decoder, const ConfidenceRule& rule)
        : decoder_block(decoder, rule)
    {
    }
    //! \endcond
};

//! For float soft values.
using decoder_tagged_fb = tagged_decoder<float>;
//! For signed bytes as soft values.
using decoder_tagged_bb = tagged_decoder<int8_t>;

} // namespace gr::reedmuller
