// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/code.h>

#include <boost/dynamic_bitset.hpp>

#include <vector>

namespace gr::reedmuller {

/*!
 * Reads a message from the first k independent positions of a word, and corrects nothing. So a
 * decoder that ends on no codeword gets no help.
 */
class MessageReader
{
public:
    explicit MessageReader(const Code& code);

    //! XORs the message of `word`, which has no scrambling, onto `message`.
    void add_message(const uint8_t* word, uint8_t* message) const;

private:
    //! A word's n bits, then its message's k.
    using Row = boost::dynamic_bitset<>;

    Row row_of(const uint8_t* word) const;

    size_t d_n;
    size_t d_k;
    //! The generator in echelon form: for each position, the row that starts there, if any.
    std::vector<Row> d_rows;
};

} // namespace gr::reedmuller
