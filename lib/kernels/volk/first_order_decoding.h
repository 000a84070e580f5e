// SPDX-License-Identifier: GPL-3.0-or-later
//
// The Hadamard transform and first-order decoding, as calls of VOLK.
#pragma once

#include "kernels/rows.h"

#include <cstdint>

namespace gr::reedmuller {

//! For vectors of log size up to that given. projection_kernels.h describes a decision.
class VolkFirstOrder
{
public:
    explicit VolkFirstOrder(int m);

    //! Room for a vector. Input placed here keeps the work in less memory, and is lost.
    float* input() const { return d_buffers[0][0]; }

    //! The transform's stages from the highest bit down to `lowest`. The result is in input() or
    //! in other scratch memory, unless there is no stage.
    const float* hadamard(const float* x, int m, int lowest);
    void decide(const float* x, int m, float* decision);
    //! The decision's word, times `sign`.
    void write_word(const float* decision, int m, float sign, float* word);

private:
    float* buffer_other_than(const float* x) const;
    //! The largest of `count` rows, a power of two from 2 up, in the first row of `spare`.
    static const float* largest(const float* x, int count, float* spare);

    Rows<float> d_buffers[2];
    //! A row of every bit but a float's sign, and a row of that bit alone.
    Rows<int32_t> d_sign_masks;
    //! A row for each pair of entries: the bits of a tiny float, larger for a lower index.
    Rows<int32_t> d_ranks;
};

} // namespace gr::reedmuller
