// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Encodes the packets of a tagged stream into unpacked bits.
 *
 * Packets are as for encoder_pdu, and may be longer than the stream's buffers. A bad one is
 * dropped, logged and counted, and encoding resumes at the next length tag.
 */
class REEDMULLER_API encoder_tagged_bb : public codec_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<encoder_tagged_bb>;

    /*!
     * \brief Makes the block.
     * \param code The code.
     * \param length_tag_key The tag that holds a packet's length in items.
     * \param byte_mode Take any number of bytes, as encoder_pdu does, not whole messages of bits.
     * \param max_bytes The longest packet, where eight unpacked bits count as a byte.
     */
    static sptr make(const Code& code,
                     const std::string& length_tag_key = "packet_len",
                     bool byte_mode = false,
                     int max_bytes = max_packet_bytes);
};

} // namespace gr::reedmuller
