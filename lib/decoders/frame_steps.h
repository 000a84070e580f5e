// SPDX-License-Identifier: GPL-3.0-or-later
//
// The steps behind the public Kernels, on frames. Positive means 0, and every value is finite.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace gr::reedmuller {

struct KernelFactories;

/*!
 * \brief Works on a group of frames of 2^m values, which the caller writes and reads in place.
 *
 * A word is +1 for bit 0 and -1 for bit 1. Steps read slot `values` and write `results`.
 */
class FrameSteps
{
public:
    enum Slot { values, words, results, slot_count };

    FrameSteps(int m, size_t group) : d_m(m), d_group(group), d_frames((slot_count * group) << m) {}
    virtual ~FrameSteps() = default;

    int m() const { return d_m; }
    //! The frames that each step takes.
    size_t group() const { return d_group; }
    float* frame(Slot slot, size_t index) { return &d_frames[(slot * d_group + index) << d_m]; }

    //! The min-sum of value i and value i + half the slot, whatever the frames.
    virtual void min_sum_of_halves() = 0;
    virtual void project(int b) = 0;
    virtual void hadamard() = 0;
    virtual void decode_first_order() = 0;

    // Aggregation. add_votes() takes a chain of projections, whose word is in slot `words`, and a
    // weight for each frame or null.
    virtual void start_votes() = 0;
    virtual void add_votes(const int* chain, const float* weights) = 0;
    virtual void finish_votes() = 0;

private:
    int d_m;
    size_t d_group;
    std::vector<float> d_frames;
};

//! On a back end's kernels, or in the reference's plain loops if there are none. Each chain in
//! add_votes() has `depth` projections.
std::unique_ptr<FrameSteps> make_frame_steps(int m, int depth, const KernelFactories* kernels);

} // namespace gr::reedmuller
