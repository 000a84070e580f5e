// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/packet_source.h>
#include <gnuradio/reedmuller/packet_transmitter.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Sends each PDU of bytes on port "in" as one burst of samples.
 *
 * Packets are numbered from 0, unless a PDU's metadata has "sequence". "stream" and "last"
 * are sent too, if present. A PDU that cannot be sent is dropped, logged and counted.
 *
 * The metadata becomes tags on the burst's first sample, and tx_eob on its last. Bursts that
 * a stop or a lock left unread are sent again from their start. Each PDU comes out of port "sent"
 * once its burst has left the flowgraph's buffers.
 */
class REEDMULLER_API burst_transmitter : virtual public gr::block
{
public:
    //! What make() returns.
    using sptr = std::shared_ptr<burst_transmitter>;

    //! PDUs that may wait to be sent.
    static constexpr size_t max_waiting = 1 << 16;
    //! The longest gap, pause or lead-in, in symbols.
    static constexpr int max_gap = 1 << 20;

    /*!
     * \brief Makes the block.
     * \param code protects the payload
     * \param sps samples per symbol, 2 to 32
     * \param modulation "bpsk" or "qpsk"
     * \param amplitude the RMS level; peaks stay below 1.6 times that
     * \param gap silent symbols after each burst
     * \param continuous send zeros while no PDU waits, instead of nothing; only about 50 ms of
     *        them wait ahead of the next burst
     * \param length_tag_key tags each burst with its samples, gap included; empty for no tag
     * \param weak_signal sends a longer preamble and header; the receiver needs it too
     * \return the block
     */
    static sptr make(const Code& code,
                     int sps = 4,
                     const std::string& modulation = "bpsk",
                     float amplitude = 0.5F,
                     int gap = 0,
                     bool continuous = false,
                     const std::string& length_tag_key = "packet_len",
                     bool weak_signal = false);

    /*!
     * \brief Makes a block that sends the packets of a source, as the file transmitter does.
     * \param source gives the packets, and takes the PDUs that come to port "in"
     * \param transmitter is copied, and makes the bursts
     * \param gap silent symbols after each burst
     * \param continuous send zeros while the source has nothing, instead of nothing
     * \param name the block's name in logs
     * \param pause silent symbols to send each time that the source begins to wait
     * \param lead_in symbols of filler before the first burst, and before the first after each wait
     * \return the block
     */
    static sptr make_with_source(std::shared_ptr<PacketSource> source,
                                 const PacketTransmitter& transmitter,
                                 int gap = 0,
                                 bool continuous = false,
                                 const std::string& name = "burst_transmitter",
                                 int pause = 0,
                                 int lead_in = 0);

    //! Bursts begun.
    virtual uint64_t packets() const = 0;
    //! PDUs that have come, and whose bursts have not yet left the flowgraph's buffers.
    virtual size_t waiting() const = 0;
    //! PDUs that could not be sent.
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::reedmuller
