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

//! One frame of `values` for each lane, from frames[first] on. Spare lanes repeat the last frame.
template <typename T>
std::array<T*, max_lanes>
lanes_from(const Rows<T>& values, const FrameList& frames, size_t first, size_t lanes)
{
    std::array<T*, max_lanes> pointers;
    const size_t used = std::min(lanes, frames.size() - first);
    std::transform(&frames[first], &frames[first] + used, pointers.begin(),
                   [&values](uint32_t frame) { return values[frame]; });
    std::fill(pointers.begin() + used, pointers.begin() + lanes, values[frames.back()]);
    return pointers;
}

//! The frames being decoded, one after another, and what is known of each.
template <typename T>
class Batch
{
public:
    Batch(const Code& code, size_t capacity)
        : values(capacity, code.n()), words(capacity, code.packed().limbs()), iterations(capacity)
    {
    }

    Rows<T> values;
    //! If not, a frame that ends on a codeword may be left with any values.
    bool values_wanted = true;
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
