// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/bits.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! Distinct packed words in the order of their first finding, and how often each was found.
class WordList
{
public:
    WordList(size_t limbs, size_t most_words)
        : d_limbs(limbs),
          d_slots(size_t{ 4 } << ceil_log2(most_words), free),
          d_words((most_words + 1) * limbs),
          d_finds(most_words + 1)
    {
    }

    void clear()
    {
        std::fill(d_slots.begin(), d_slots.end(), free);
        std::fill_n(d_finds.begin(), d_size, 0);
        d_size = 0;
    }

    //! Returns the word's place in the list.
    size_t add(const uint64_t* word, int finds = 1)
    {
        // With the word put after the last, a free slot leads to it as its own would. That spares a
        // branch on whether it is new, which the CPU could not foresee.
        const size_t end = d_size;
        uint64_t hash = 0;
        for (size_t limb = 0; limb < d_limbs; limb++) {
            d_words[end * d_limbs + limb] = word[limb];
            hash = (hash ^ word[limb]) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 40;
        }
        for (;; hash++) {
            uint16_t& slot = d_slots[hash & (d_slots.size() - 1)];
            const size_t place = std::min<size_t>(slot, end);
            if (is_at(place, word)) {
                slot = place;
                d_finds[place] += finds;
                d_size = std::max(end, place + 1);
                return place;
            }
        }
    }

    size_t size() const { return d_size; }
    //! The words are neighbours in memory.
    const uint64_t* word(size_t place) const { return &d_words[place * d_limbs]; }
    int finds(size_t place) const { return d_finds[place]; }

private:
    static constexpr uint16_t free = UINT16_MAX;

    bool is_at(size_t place, const uint64_t* other) const
    {
        size_t limb = 0;
        while (limb < d_limbs && word(place)[limb] == other[limb]) {
            limb++;
        }
        return limb == d_limbs;
    }

    size_t d_limbs;
    size_t d_size = 0;
    //! A hash table of places.
    std::vector<uint16_t> d_slots;
    std::vector<uint64_t> d_words;
    std::vector<int> d_finds;
};

} // namespace gr::reedmuller
