// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/bits.h"
#include "decoders/lanes/member_permutations.h"

#include <cstring>
#include <type_traits>

namespace gr::reedmuller {

/*!
 * \brief With an ensemble's first members in the lanes, tells whether one found the identity's
 * word.
 *
 * A codeword is known by its information set, the positions with at most r bits set, so only those
 * are compared.
 */
template <typename T>
class RepeatCheck
{
public:
    //! For the first `members`, which must not exceed the lanes.
    RepeatCheck(const Code& code, MemberPermutations& permutations, int members, int lanes)
        : d_k(code.k())
    {
        for (int member = 0; member < members; member++) {
            const uint16_t* image = permutations.of(member).image;
            for (int z = 0; z < code.n(); z++) {
                if (popcount(z) <= code.r()) {
                    d_places.push_back(image[z] * lanes + member);
                }
            }
        }
    }

    //! `words` has each member's word in its own lane and order. False for a member not covered.
    bool repeats_identity(const T* words, size_t member) const
    {
        if ((member + 1) * d_k > d_places.size()) {
            return false;
        }
        const uint32_t* first = d_places.data();
        const uint32_t* other = first + member * d_k;
        Bits differences = 0;
        REEDMULLER_UNROLL_BY_EIGHT
        for (size_t i = 0; i < d_k; i++) {
            differences |= bits_of(words[first[i]]) ^ bits_of(words[other[i]]);
        }
        return differences == 0;
    }

private:
    using Bits = std::conditional_t<sizeof(T) == 2, uint16_t, uint32_t>;

    static Bits bits_of(const T& symbol)
    {
        Bits bits = 0;
        std::memcpy(&bits, &symbol, sizeof bits);
        return bits;
    }

    size_t d_k;
    //! For each member in turn, where its lane holds the information set.
    std::vector<uint32_t> d_places;
};

} // namespace gr::reedmuller
