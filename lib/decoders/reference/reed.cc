// SPDX-License-Identifier: GPL-3.0-or-later
//
// Reed's majority logic in plain loops. lanes/reed.h describes it.
#include "common/bits.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller::reference {
namespace {

//! The majority of the monomial's check sums; a tie gives 0.
bool majority_coefficient(const Bits& word, size_t mask)
{
    Bits sums(word.size());
    for (size_t z = 0; z < word.size(); z++) {
        sums[z & ~mask] ^= word[z];
    }
    const size_t ones = std::count(sums.begin(), sums.end(), 1);
    return 2 * ones > word.size() >> popcount(mask);
}

} // namespace

Bits decode_reed(const Values& x, int r)
{
    Bits codeword(x.size());
    for (int degree = r; degree >= 0; degree--) {
        Bits rest = hard_decision(x);
        std::transform(rest.begin(), rest.end(), codeword.begin(), rest.begin(), std::bit_xor<>());
        for (size_t mask = 0; mask < x.size(); mask++) {
            if (popcount(mask) == degree && majority_coefficient(rest, mask)) {
                for (size_t z = mask; z < x.size(); z = (z + 1) | mask) {
                    codeword[z] ^= 1;
                }
            }
        }
    }
    return codeword;
}

} // namespace gr::reedmuller::reference
