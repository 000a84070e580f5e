// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

namespace gr::reedmuller {

/*!
 * \brief Decodes a stream: n soft values in, k message bits out.
 *
 * Optional outputs carry one item per codeword: 1 is valid (uint8), 2 iterations (int32),
 * 3 corrected bits (int32) and, with a minimum confidence, 4 the confidence (float). A tag moves to
 * the first item of its codeword on every output, and the end of a burst, such as tx_eob, to the
 * last.
 */
template <typename Soft>
class REEDMULLER_API stream_decoder : public decoder_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<stream_decoder>;

    /*!
     * \brief Makes the block.
     * \param decoder The block works with its own copy.
     * \param packed_output Write eight bits to a byte, the highest first, running on across
     *        codewords.
     * \param rule Whether to judge each codeword, and what to do with a doubtful one.
     * \param tag Where codewords start, if not at the first item and back to back.
     */
    static sptr make(const Decoder& decoder,
                     bool packed_output = false,
                     const ConfidenceRule& rule = {},
                     const CodewordTag& tag = {});

protected:
    //! \cond
    stream_decoder(const Decoder& decoder, const ConfidenceRule& rule)
        : decoder_block(decoder, rule)
    {
    }
    //! \endcond
};

//! For float soft values.
using decoder_fb = stream_decoder<float>;
//! For signed bytes as soft values.
using decoder_bb = stream_decoder<int8_t>;

} // namespace gr::reedmuller
