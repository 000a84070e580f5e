// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/layered_code.h"

namespace gr::reedmuller {

/*!
 * A layered code as cosets of a subcode that one Hadamard transform searches: the mother's
 * first-order words, as far as shortening and the choice of rows have left them in the code.
 *
 * A codeword's *number* has the transform's index in its low bits and the coset above them.
 */
struct CosetSplit {
    explicit CosetSplit(const LayeredCode& code);

    int coset_bits() const { return static_cast<int>(basis.size()) - index_bits; }
    //! The message of the word with that number.
    uint32_t message(uint32_t number) const;

    //! The message of each bit of a number.
    std::vector<uint32_t> basis;
    //! The transform's log size, which is at least 1.
    int index_bits = 0;
    //! The message that inverts a whole word, for which a negative peak stands. 0 if there is none.
    uint32_t inversion = 0;
};

} // namespace gr::reedmuller
