// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller::link {

//! What a modem's ambiguous phase has done to each pair of bits.
struct PhaseLock {
    bool swapped;
    //! Of the pair as it was sent: +1, or -1 where the bit arrives inverted.
    float first_sign;
    float second_sign;

    //! Writes an even `count` of values as they were sent.
    void undo(const float* received, size_t count, float* sent) const;
};

struct Sync {
    uint64_t offset;
    //! The values whose sign fits the sync word, less those whose sign does not.
    int score;
    PhaseLock lock;
};

/*!
 * Correlates the signs of soft values with a frame's sync word, in every lock.
 *
 * Signs need no level, and no outlier can drown them. The word is a Golay pair, so the search takes
 * one sum and one difference for each doubling of its length.
 */
class SyncSearch
{
public:
    SyncSearch(size_t sync_bits, bool quadrature);

    //! Appends the syncs that lie wholly within the values, of which the first is at `offset`.
    void find(const float* soft, size_t count, uint64_t offset, std::vector<Sync>& syncs);

private:
    size_t d_length;
    bool d_quadrature;
    int d_least_score;
    std::vector<int16_t> d_with_first;
    std::vector<int16_t> d_with_second;
    std::vector<uint16_t> d_scores;
};

} // namespace gr::reedmuller::link
