// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/modem/frame_reader.h"

namespace gr::reedmuller::link {

/*!
 * Reads frames from soft values. It correlates their signs with the sync word, in every lock.
 *
 * Signs need no level, and no outlier can drown them. The word is a Golay pair, so the search takes
 * one sum and one difference for each doubling of its length.
 */
class ValueReader : public FrameReader
{
public:
    ValueReader(size_t sync_bits, bool quadrature);

    Sizes sizes() const override { return { 1, 1, 1, d_length }; }
    void append(const float* given, size_t count, std::vector<float>& kept) override;
    void
    find(const float* soft, size_t count, uint64_t first_offset, std::vector<Sync>& syncs) override;
    void read(const float* received, const Sync& sync, size_t bits, float* sent) override;
    void describe(const Sync& sync, DeframedPacket& packet) const override;

private:
    size_t d_length;
    bool d_quadrature;
    int d_least_score;
    std::vector<int16_t> d_with_first;
    std::vector<int16_t> d_with_second;
    std::vector<uint16_t> d_scores;
};

} // namespace gr::reedmuller::link
