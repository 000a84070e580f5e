// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

namespace gr::reedmuller {

/*!
 * \brief Encodes a stream: k message bits in, n coded bits out.
 *
 * A tag moves to the first item of its codeword, and the end of a burst, such as tx_eob, to the
 * last. Of an unpacked byte above 1 only the lowest bit is used, and it is logged and counted.
 */
class REEDMULLER_API encoder_bb : public codec_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<encoder_bb>;

    /*!
     * \brief Makes the block.
     * \param code The code.
     * \param packed_input Read eight bits to a byte, the highest first, running on across
     *        codewords.
     * \param packed_output Write them so.
     */
    static sptr make(const Code& code, bool packed_input = false, bool packed_output = false);
};

} // namespace gr::reedmuller
