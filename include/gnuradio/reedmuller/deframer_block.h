// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/deframer.h>

namespace gr::reedmuller {

/*!
 * \brief What deframer_f and deframer_c share: a PDU on port "out" for each frame in the input.
 *
 * The metadata has the other fields of DeframedPacket, the tags that lay on the frame, and the
 * radio's rx_freq and rx_time.
 */
class REEDMULLER_API deframer_block : virtual public gr::block
{
public:
    /*!
     * \brief Changes the decoder, from any thread.
     * \param decoder Any other decoder of the same code.
     */
    virtual void set_decoder(const Decoder& decoder) = 0;
    //! A snapshot of the totals, from any thread.
    virtual DeframerCounters counters() const = 0;
};

} // namespace gr::reedmuller
