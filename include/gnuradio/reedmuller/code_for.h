// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

/*!
 * \brief Makes a systematic code of any size, or throws std::invalid_argument.
 *
 * Where a plain RM(m, r) has that size, it is that code. Any other is a layer over one, and its
 * codewords start with the message. A size has the same codewords in every release.
 *
 * \param n Bits in a codeword, from 8 to 256.
 * \param k Bits in a message, from 1 to n - 1.
 * \return A code whose default decoder is "auto".
 */
REEDMULLER_API Code code_for(int n, int k);

} // namespace gr::reedmuller
