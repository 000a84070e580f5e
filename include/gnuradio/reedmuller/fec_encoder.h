// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

//! An encoder for gr-fec's blocks. A packet that ends inside a codeword is filled with zeros.
class REEDMULLER_API fec_encoder : public fec::generic_encoder
{
public:
    /*!
     * \brief Makes an encoder for one block.
     * \param code The code.
     * \param frame_bits The message bits in one frame of a stream, a multiple of k.
     */
    static fec::generic_encoder::sptr make(const Code& code, int frame_bits);

protected:
    fec_encoder() : generic_encoder("reedmuller_encoder") {}
};

} // namespace gr::reedmuller
