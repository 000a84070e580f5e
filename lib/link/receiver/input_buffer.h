// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <cstdint>

namespace gr::reedmuller::link {

/*!
 * Holds the input's latest samples by their numbers, and hands out stretches with no DC offset.
 *
 * A plain mean is a poor estimate of that offset: a burst 40 dB stronger in the same stretch
 * would leave a DC error above the weak one. So each 32 symbols give a mean, weighted by the
 * inverse of their variance. Over N symbols of one level that costs 1/N of the signal's power.
 */
class InputBuffer
{
public:
    //! Above this, sums of squares could overflow.
    static constexpr float largest_sample = 1e12F;

    explicit InputBuffer(int sps) : d_chunk(32 * static_cast<size_t>(sps)) {}

    //! Starts again with no samples. The next will have the number `first`.
    void restart(int64_t first);
    //! Returns how many were NaN, infinite or huge. The recent mean stands in for those.
    size_t append(const Sample* samples, size_t count);
    //! May drop the samples before that one.
    void release_before(int64_t sample);

    const Samples& held() const { return d_samples; }
    //! The number that the next sample will have.
    int64_t end() const { return d_first + static_cast<int64_t>(d_samples.size()); }

    //! Those samples less their DC offset, with zeros for any that are not held.
    Samples excerpt(int64_t first, size_t count) const;

private:
    Sample dc_offset(const Sample* samples, size_t count) const;

    size_t d_chunk;
    Samples d_samples;
    int64_t d_first = 0;
};

} // namespace gr::reedmuller::link
