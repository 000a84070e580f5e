// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/message_order.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! Room for the longest word. Position z is bit z % 64 of limb z / 64.
using PackedWord = std::array<uint64_t, 64>;

//! RM(m, r) on words packed into 64-bit limbs, where the transform is shifts and XORs.
class PackedCode
{
public:
    PackedCode(int m, int r, bool systematic, MessageOrder order);

    int limbs() const { return static_cast<int>(d_information.size()); }

    // Those with a `count` take so many neighbouring words or messages, which is quicker.

    //! k bits, each 0 or 1, to a codeword.
    void encode(const uint8_t* bits, uint64_t* codeword, size_t count = 1) const;
    //! A codeword to its k bits.
    void read_message(const uint64_t* codeword, uint8_t* bits, size_t count = 1) const;
    bool is_codeword(const uint64_t* word) const;
    //! Writes 1 for each word that is a codeword, and 0 for the others.
    void mark_codewords(const uint64_t* words, uint8_t* marks, size_t count) const;

    //! A codeword to a packed word that has message bit j at message_places()[j].
    void show_message(const uint64_t* codeword, uint64_t* shown, size_t count = 1) const;
    const std::vector<uint16_t>& message_places() const { return d_places; }

    void pack(const uint8_t* bits, uint64_t* word) const;
    void unpack(const uint64_t* word, uint8_t* bits, size_t count = 1) const;

private:
    //! Eight neighbouring positions, some of which carry message bits.
    struct Octet {
        //! Its byte in a packed word.
        uint16_t index;
        //! The first message bit that it carries.
        uint16_t first_bit;
        //! Which of its positions carry them; see packed_code.cc.
        uint8_t pattern;
    };

    //! Monomial coefficients to the word's values. It is its own inverse.
    void transform(const uint64_t* from, uint64_t* to, size_t count) const;
    //! Moves position z to n - 1 - z.
    void reverse(uint64_t* word) const;
    bool has_low_order(const uint64_t* coefficients) const;
    //! Between a message's bits and their places in a packed word.
    void place_message(const uint8_t* bits, uint64_t* shown, size_t count) const;
    void take_message(const uint64_t* shown, uint8_t* bits, size_t count) const;

    int d_m;
    int d_k = 0;
    bool d_systematic;
    MessageOrder d_order;
    //! The positions with at most r bits set.
    std::vector<uint64_t> d_information;
    std::vector<Octet> d_octets;
    std::vector<uint16_t> d_places;
};

} // namespace gr::reedmuller
