// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/packet_receiver.h>

namespace gr::reedmuller {

/*!
 * \brief Finds bursts in a stream of samples, and gives a PDU for each that passes its CRC.
 *
 * Port "out" carries the bytes and port "symbols" the synchronised symbols. Port "soft" carries
 * the soft values, with keep_failed also of bursts that fail. The metadata has sequence, stream,
 * last, offset, snr_db, frequency_offset, corrected_bits, iterations, crc_ok, swapped_iq, burst, m,
 * r and systematic, as in ReceivedPacket. If the stream has rx_time and rx_freq tags, the metadata
 * has those too, for the burst's first sample. If it stops with no packet, it logs what it saw
 * instead.
 */
class REEDMULLER_API burst_receiver : virtual public gr::block
{
public:
    //! What make() returns.
    using sptr = std::shared_ptr<burst_receiver>;

    /*!
     * \brief Makes the block.
     * \param decoder is copied, and decodes the payloads
     * \param sps samples per symbol, 2 to 32
     * \param options are as for PacketReceiver. With no sample_rate, rx_time follows rx_rate tags.
     * \return the block
     */
    static sptr make(const Decoder& decoder, int sps = 4, const ReceiverOptions& options = {});

    /*!
     * \brief Changes the decoder, from the next packet on.
     * \param decoder must be for the same code
     */
    virtual void set_decoder(const Decoder& decoder) = 0;
    //! The counts so far.
    virtual LinkStatistics statistics() const = 0;
};

} // namespace gr::reedmuller
