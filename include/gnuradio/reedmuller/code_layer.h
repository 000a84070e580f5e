// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief Defines a code as a layer over a mother Reed-Muller code, as standards do.
 *
 * The code's rows are the mother's, in the order "paper" and read at `positions`, and then the
 * `cosets`. A word is text of '0' and '1', with one character for each of `positions`.
 */
struct REEDMULLER_API CodeLayer {
    //! The longest message of the exact decoder, whose time is proportional to 2^k. A longer one
    //! is left to the mother's decoders. They take no cosets, and need all of the mother's rows
    //! unless they are systematic.
    static constexpr int max_k = 20;
    //! The longest codeword, with its repeats.
    static constexpr int max_n = 65536;

    //! The mother code has length 2^m.
    int m = 0;
    //! The mother code's order.
    int r = 0;
    //! The mother's position that each sent bit has. Empty is all but the shortened, in order.
    std::vector<int> positions = {};
    //! Further rows, each of which doubles the number of cosets.
    std::vector<std::string> cosets = {};
    //! Only the mother's words that are 0 at these positions are kept. Its rows then become
    //! systematic: each is the only one with a 1 at its first 1.
    std::vector<int> shortened = {};
    //! The row that each message bit multiplies. Empty is all of them, in order.
    std::vector<int> message_rows = {};
    //! A word that is XORed onto every codeword, or empty.
    std::string scrambling = {};
    //! The word is repeated or cut to this length. By default it is sent once.
    std::optional<int> n = std::nullopt;
    //! What messages and plots call the code.
    std::string name = "layered";
    //! Makes the mother's rows systematic, as shortening does, even if nothing is shortened.
    bool systematic = false;

    /*!
     * \brief Compares every field.
     * \param other Another layer.
     * \return Whether all are the same.
     */
    bool operator==(const CodeLayer& other) const;
};

} // namespace gr::reedmuller
