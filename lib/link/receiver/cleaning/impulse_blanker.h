// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

namespace gr::reedmuller::link {

/*!
 * Zeroes the samples that stand far above the power around them, before a filter spreads them.
 *
 * The power is measured in chunks of 16 symbols. Each side offers the lower of its two nearest
 * chunks, which an impulse up to a chunk long cannot both raise, and the higher offer counts, so
 * that the start of a burst is no impulse. Noise would pass a threshold of T once in e^T
 * samples if its power were known; as measured here, it passes 16 about once in a million. Longer
 * disturbances are the leveller's.
 */
class ImpulseBlanker
{
public:
    ImpulseBlanker(int sps, double threshold);

    //! Returns whether it changed any.
    bool apply(Samples& samples) const;

private:
    size_t d_chunk;
    float d_threshold;
};

} // namespace gr::reedmuller::link
