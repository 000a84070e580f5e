// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/deframer_block.h>

#include <string>

namespace gr::reedmuller {

//! A Deframer for soft values.
class REEDMULLER_API deframer_f : public deframer_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<deframer_f>;

    /*!
     * \brief Makes the block.
     * \param decoder Is copied, and decodes the payloads.
     * \param bits_per_symbol 2 for QPSK, else 1: see Deframer.
     * \param bit_rate Soft values a second, to work out each packet's rx_time. With 0 it has none.
     * \param length_tag_key A tag that is left out of the metadata, as it is not the payload's
     *        length.
     */
    static sptr make(const Decoder& decoder,
                     int bits_per_symbol = 1,
                     double bit_rate = 0,
                     const std::string& length_tag_key = "packet_len");
};

} // namespace gr::reedmuller
