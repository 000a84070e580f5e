// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

/*!
 * \brief The ensemble chip's permutations, in place of the software's own.
 *
 * Member j moves the value at position z to z * a^(11 j) in GF(2^m), so a chip makes each member's
 * frame from the one before by wires alone. The maps repeat after 2^m - 1 members.
 */
class REEDMULLER_API EnsembleArchitecture
{
public:
    /*!
     * \brief Throws std::invalid_argument unless m is from 4 to 7, and r from 1 to m - 2.
     *
     * \param code The code to be decoded.
     */
    static void check_fits(const Code& code);

    /*!
     * \brief Where the next member has the value that one member has at a position.
     *
     * \param m From 4 to 7.
     * \param position From 0 to 2^m - 1.
     */
    static int next_position(int m, int position);
};

} // namespace gr::reedmuller
