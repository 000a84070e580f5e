// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/packed_code.h"
#include "decoders/plan.h"
#include "kernels/lane_kernels.h"

#include <array>
#include <vector>

namespace gr::reedmuller {

//! Frames of a batch, by number.
using FrameList = std::vector<uint32_t>;

//! The frames being decoded, one after another, and what is known of each.
template <typename T>
class Batch
{
public:
    Batch(const Code& code, size_t capacity)
        : values(capacity, code.n()), words(capacity, code.packed().limbs()), iterations(capacity)
    {
    }

    //! One frame for each lane, from frames[first] on. Spare lanes repeat the last frame.
    std::array<T*, max_lanes> lanes_from(const FrameList& frames, size_t first, int lanes) const
    {
        std::array<T*, max_lanes> pointers;
        for (int lane = 0; lane < lanes; lane++) {
            pointers[lane] = values[frames[std::min(first + lane, frames.size() - 1)]];
        }
        return pointers;
    }

    Rows<T> values;
    //! The packed decisions.
    Rows<uint64_t> words;
    std::vector<int32_t> iterations;
};

//! A decoding method on a back end's kernels.
template <typename T>
class BatchDecoder
{
public:
    virtual ~BatchDecoder() = default;

    //! Sets the listed frames' words and iterations, and their values if it iterates. The
    //! list is used up.
    virtual void decode(Batch<T>& batch, FrameList& frames, bool early_stop) = 0;
};

} // namespace gr::reedmuller
