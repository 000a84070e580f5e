// SPDX-License-Identifier: GPL-3.0-or-later
//
// Two ways for the exact decoder to rule out nearly all the words of a short linear code. Both take
// the code as its *columns*: position j of word w is the parity of w & columns[j], and is inverted
// where bit `bits` of the column is set, which no word has.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::reedmuller {

//! Guesses the word of one frame in each float lane, and tries to prove it the best.
class WordGuess
{
public:
    virtual ~WordGuess() = default;

    /*!
     * Takes a row for each position, of which the first `frames` lanes count. Returns a bit for
     * each lane whose entry in `words` fits better than any other word, by more than rounding could
     * explain. `worth` is what it saves to prove one frame, counted in additions of rows.
     */
    virtual uint32_t guess(const float* rows, int frames, double worth, uint32_t* words) = 0;
};

//! Correlates one frame, rounded to 16 bits, with every word.
class CosetScreen
{
public:
    //! The words of a coset differ only in so many of their lowest bits.
    static constexpr int index_bits = 6;
    //! The code must have a coset for each lane of the widest vector.
    static constexpr int least_bits = index_bits + 5;

    virtual ~CosetScreen() = default;

    //! In ascending order, every coset that may hold a best word, given what rounding can change.
    //! The frame goes on with zeros to a multiple of 16. The list lasts until the next call.
    virtual const std::vector<uint32_t>& candidates(const float* frame) = 0;
};

//! The columns must tell all 2^bits words apart.
struct WordSearchFactories {
    std::unique_ptr<WordGuess> (*guess)(const std::vector<uint32_t>& columns, int bits);
    //! With `by_magnitude`, each word stands for its inverse too.
    std::unique_ptr<CosetScreen> (*screen)(const std::vector<uint32_t>& columns,
                                           int bits,
                                           bool by_magnitude);
};

} // namespace gr::reedmuller
