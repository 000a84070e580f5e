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
    using sptr = std::shared_ptr<tagged_decoder>;

    static sptr make(const Decoder& decoder,
                     const std::string& length_tag_key = "packet_len",
                     bool byte_mode = false,
                     int max_bytes = max_packet_bytes);

protected:
    //! \cond
    explicit tagged_decoder(const Decoder& decoder) : decoder_block(decoder) {}
    //! \endcond
};

using decoder_tagged_fb = tagged_decoder<float>;
using decoder_tagged_bb = tagged_decoder<int8_t>;

} // namespace gr::reedmuller
