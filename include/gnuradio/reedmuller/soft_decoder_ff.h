// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief Decodes a stream of true log-likelihood ratios into better ones, by
 * Decoder::decode_soft().
 *
 * Optional outputs carry one item per codeword: 1 is the confidence (float), and 2 whether that
 * reaches the minimum (uint8). Tags move as in stream_decoder.
 */
class REEDMULLER_API soft_decoder_ff : public decoder_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<soft_decoder_ff>;

    /*!
     * \brief Makes the block.
     * \param decoder One that gives posteriors. The block works with its own copy.
     * \param output For each n values: "code", the n a-posteriori ratios; "extrinsic", the same
     *        less the input; or "message", the k ratios of the message bits.
     * \param rule What to do with a codeword of low confidence. No minimum is one of 0.
     * \param tag Where codewords start, if not at the first item and back to back.
     */
    static sptr make(const Decoder& decoder,
                     const std::string& output = "code",
                     const ConfidenceRule& rule = {},
                     const CodewordTag& tag = {});

protected:
    //! \cond
    soft_decoder_ff(const Decoder& decoder, const ConfidenceRule& rule)
        : decoder_block(decoder, rule)
    {
    }
    //! \endcond
};

} // namespace gr::reedmuller
