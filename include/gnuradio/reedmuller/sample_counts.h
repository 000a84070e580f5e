// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::reedmuller {

//! What came into a conversion of rate or frequency, whose filter hides faults from a receiver.
struct SampleCounts {
    //! All the samples.
    uint64_t samples = 0;
    //! Those that were NaN, infinite or huge, and were replaced by zeros.
    uint64_t invalid = 0;
    //! Those that were at full scale.
    uint64_t clipped = 0;
};

} // namespace gr::reedmuller
