// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/deframer_block.h>

#include <string>

namespace gr::reedmuller {

//! A Deframer for symbols, one for each symbol period, at any fixed phase and level.
class REEDMULLER_API deframer_c : public deframer_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<deframer_c>;

    /*!
     * \brief Makes the block.
     * \param decoder Is copied, and decodes the payloads.
     * \param constellation The one that the stock Constellation Modulator was given.
     * \param differential Whether that modulator codes differentially: see Deframer.
     * \param symbol_rate Symbols a second, to work out each packet's rx_time. With 0 it has none.
     * \param length_tag_key A tag that is left out of the metadata.
     */
    static sptr make(const Decoder& decoder,
                     const std::shared_ptr<digital::constellation>& constellation,
                     bool differential = false,
                     double symbol_rate = 0,
                     const std::string& length_tag_key = "packet_len");
};

} // namespace gr::reedmuller
