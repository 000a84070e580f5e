// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

namespace gr::reedmuller {

/*!
 * \brief Encodes u8 PDUs from port "in" into PDUs of unpacked bits on "out", keeping metadata.
 *
 * A bad PDU is dropped, logged and counted.
 */
class REEDMULLER_API encoder_pdu : public codec_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<encoder_pdu>;

    /*!
     * \param code      The code.
     * \param byte_mode Take any number of bytes, and send a 16-bit length, the bytes, and zeros
     *                  up to a whole codeword. Otherwise take a multiple of k unpacked bits.
     * \param max_bytes The longest packet, where eight unpacked bits count as a byte.
     */
    static sptr make(const Code& code, bool byte_mode = false, int max_bytes = max_packet_bytes);
};

} // namespace gr::reedmuller
