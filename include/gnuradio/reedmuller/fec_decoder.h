// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! A decoder for gr-fec's blocks, from floats. It decodes the whole codewords of a packet.
class REEDMULLER_API fec_decoder : public fec::generic_decoder
{
public:
    /*!
     * \brief Makes a decoder for one block.
     * \param decoder The object works with its own copy.
     * \param frame_bits The message bits in one frame of a stream, a multiple of k.
     */
    static fec::generic_decoder::sptr make(const Decoder& decoder, int frame_bits);

    /*!
     * \brief Switches decoder from the next frame, from any thread.
     * \param decoder Any other decoder of the same code.
     */
    virtual void set_decoder(const Decoder& decoder) = 0;

protected:
    fec_decoder() : generic_decoder("reedmuller_decoder") {}
};

} // namespace gr::reedmuller
