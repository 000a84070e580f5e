// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/packet.h>
#include <pmt/pmt.h>

#include <vector>

namespace gr::reedmuller {

/*!
 * \brief Stands in front of a burst transmitter, which asks it for packets as it needs them.
 *
 * A message port cannot hold its sender back, so a long file sent through one would fill the
 * memory. Every call comes from the transmitter's thread, and none may throw.
 */
class REEDMULLER_API PacketSource
{
public:
    //! What may follow the packets of one call.
    enum class Outlook {
        more, //!< ask again at once
        idle, //!< nothing, until accept() has been called
        ended //!< nothing: the stream ends
    };

    //! Releases what it reads from.
    virtual ~PacketSource() = default;

    /*!
     * \brief Gives the next few packets. It may give none, and should not wait long.
     * \param packets is empty, and receives them
     * \return what may follow
     */
    virtual Outlook next(std::vector<Packet>& packets) = 0;
    /*!
     * \brief Takes a PDU that came to the transmitter's port "in".
     * \param bytes its content
     */
    virtual void accept(const std::vector<uint8_t>& bytes) = 0;
    //! The flowgraph starts again, after the stream had ended and all of it was read.
    virtual void rewind() = 0;
};

} // namespace gr::reedmuller
