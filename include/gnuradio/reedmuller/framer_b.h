// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Sends each PDU of bytes on port "in" as a Framer's frame, in a tagged stream.
 *
 * A PDU that cannot be sent is dropped, logged and counted. The metadata becomes tags on the
 * frame's first item, and tx_eob on its last. Frames that a stop or a lock left unread are sent
 * again from their start.
 */
class REEDMULLER_API framer_b : virtual public gr::block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<framer_b>;

    //! PDUs that may wait to be sent.
    static constexpr size_t max_waiting = 1 << 16;

    /*!
     * \brief Makes the block.
     * \param code Protects the payload.
     * \param packed_output Write eight bits to a byte, the highest first.
     * \param fill Send pseudo-random bits while no PDU waits, for a modulator that must not stop.
     *        Only about 50 ms of them wait in the buffers downstream, ahead of the next frame.
     * \param length_tag_key Tags each frame, and each piece of fill, with its items. Empty for no
     *        tag.
     */
    static sptr make(const Code& code,
                     bool packed_output = false,
                     bool fill = false,
                     const std::string& length_tag_key = "packet_len");

    //! Frames begun.
    virtual uint64_t packets() const = 0;
    //! PDUs that could not be sent.
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::reedmuller
