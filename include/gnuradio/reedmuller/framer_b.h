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
 * Without fill each frame is a burst, with a lead-in and a tail of pseudo-random bits. The metadata
 * becomes tags on the frame's first item, but a radio's tags go on the burst's first, and tx_eob on
 * its last. Frames that a stop or a lock left unread are sent again from their start.
 *
 * Each PDU comes out of port "sent" once its frame has left the flowgraph's buffers. A PDU that
 * cannot be sent is dropped, logged and counted.
 */
class REEDMULLER_API framer_b : virtual public gr::block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<framer_b>;

    //! PDUs that may wait to be sent.
    static constexpr size_t max_waiting = 1 << 16;
    //! The most bits in a lead-in or a tail.
    static constexpr int max_margin = 1 << 20;

    /*!
     * \brief Makes the block.
     * \param code Protects the payload.
     * \param packed_output Write eight bits to a byte, the highest first.
     * \param fill Send pseudo-random bits while no PDU waits, for a modulator that must not stop.
     *        Only about 50 ms of them wait in the buffers downstream, ahead of the next frame.
     * \param length_tag_key Tags each burst or frame, and each piece of fill, with its items. Empty
     * for no tag. \param lead_in Bits before each burst's frame, on which the receiver's loops
     * settle. \param tail Bits after it, which push it through the modulator's filter. Both are
     * rounded up to whole bytes.
     */
    static sptr make(const Code& code,
                     bool packed_output = false,
                     bool fill = false,
                     const std::string& length_tag_key = "packet_len",
                     int lead_in = 512,
                     int tail = 256);

    //! Frames begun.
    virtual uint64_t packets() const = 0;
    //! PDUs that have come, and whose frames have not yet left the flowgraph's buffers.
    virtual size_t waiting() const = 0;
    //! PDUs that could not be sent.
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::reedmuller
