// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/packet_receiver.h>

namespace gr::reedmuller {

/*!
 * \brief Finds bursts in a stream of samples, and gives a PDU for each that passes its CRC.
 *
 * Port "out" carries the bytes and port "symbols" the synchronised symbols. The metadata has
 * sequence, stream, last, offset, snr_db, frequency_offset, corrected_bits and iterations,
 * as in ReceivedPacket. If the stream has rx_time and rx_freq tags, the metadata has those too,
 * for the burst's first sample.
 */
class REEDMULLER_API burst_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_receiver>;

    //! `sample_rate` puts frequency_offset in hertz. Left at 1, rx_time follows rx_rate tags.
    static sptr make(const Decoder& decoder, int sps = 4, double sample_rate = 1);

    //! Takes effect from the next packet. Throws if it is for another code.
    virtual void set_decoder(const Decoder& decoder) = 0;
    virtual LinkStatistics statistics() const = 0;
};

} // namespace gr::reedmuller
