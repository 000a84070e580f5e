// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/bits.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! Distinct packed words in the order of their first finding, and how often each was found.
class WordList
{
public:
    WordList(size_t limbs, size_t most_words)
        : d_limbs(limbs), d_slots(size_t{ 2 } << ceil_log2(most_words))
    {
    }

    void clear()
    {
        std::fill(d_slots.begin(), d_slots.end(), 0);
        d_words.clear();
        d_finds.clear();
    }

    //! Returns the word's place in the list.
    size_t add(const uint64_t* word, int finds = 1)
    {
        size_t slot = hash_of(word) & (d_slots.size() - 1);
        while (d_slots[slot] != 0 && !is_at(d_slots[slot] - 1, word)) {
            slot = (slot + 1) & (d_slots.size() - 1);
        }
        if (d_slots[slot] == 0) {
            d_words.insert(d_words.end(), word, word + d_limbs);
            d_finds.push_back(0);
            d_slots[slot] = size();
        }
        d_finds[d_slots[slot] - 1] += finds;
        return d_slots[slot] - 1;
    }

    size_t size() const { return d_finds.size(); }
    const uint64_t* word(size_t place) const { return &d_words[place * d_limbs]; }
    int finds(size_t place) const { return d_finds[place]; }

    //! Calls visit(z) for each position where the words at two places differ.
    template <typename Visit>
    void for_each_difference(size_t a, size_t b, const Visit& visit) const
    {
        for (size_t limb = 0; limb < d_limbs; limb++) {
            for (uint64_t left = word(a)[limb] ^ word(b)[limb]; left != 0; left &= left - 1) {
                visit(64 * limb + trailing_zeros(left));
            }
        }
    }

private:
    size_t hash_of(const uint64_t* word) const
    {
        uint64_t hash = 0;
        for (size_t limb = 0; limb < d_limbs; limb++) {
            hash = (hash ^ word[limb]) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 40;
        }
        return hash;
    }

    bool is_at(size_t place, const uint64_t* other) const
    {
        uint64_t difference = 0;
        for (size_t limb = 0; limb < d_limbs; limb++) {
            difference |= word(place)[limb] ^ other[limb];
        }
        return difference == 0;
    }

    size_t d_limbs;
    //! A hash table of places plus 1, where 0 is free.
    std::vector<uint16_t> d_slots;
    std::vector<uint64_t> d_words;
    std::vector<int> d_finds;
};

} // namespace gr::reedmuller
