// SPDX-License-Identifier: GPL-3.0-or-later
//
// Maximum-likelihood decoding of a layered code. For each coset, the values take the signs of the
// coset's leader and pass one Hadamard transform, and the largest entry of all names the word.
// Of equally good words the one with the lowest number wins.
#pragma once

#include "decoders/cosets/coset_split.h"
#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

class CosetSearch
{
public:
    //! A frame has `stride` values: a period of the code, then zeros. The kernels must take
    //! vectors of that length, and of the transform's.
    CosetSearch(const LayeredCode& code,
                const CosetSplit& split,
                int stride,
                LaneKernels<float>& kernels);

    //! Finds the messages of up to lanes() neighbouring frames.
    void decode(const float* values, size_t frames, uint32_t* messages);

private:
    //! Where a frame's values wait to be added into the rows of the transform's input.
    struct Slots {
        //! Neighbouring slots that go to neighbouring rows.
        struct Run {
            int slot;
            int row;
            int count;
        };

        Slots(const LayeredCode& code, const CosetSplit& split, int spare);

        //! The frame position of each slot. An unused one has `spare`, where there is a zero.
        std::vector<uint16_t> sources;
        //! The first covers every row.
        std::vector<Run> runs;
    };

    void decode_together(const float* values, size_t frames, uint32_t* messages);
    //! Gives each lane a share of one frame's cosets.
    uint32_t decode_alone(const float* values);
    //! Runs the first `cosets` cosets from d_signed, into d_peak.
    void search(int cosets);
    uint32_t message_in(int lane, uint32_t first_number) const;
    //! Gives one lane of `symbols` the signs of a message's word.
    void write_signs(uint32_t message, bool scrambled, int lane, float* symbols) const;

    const LayeredCode& d_code;
    LaneKernels<float>& d_kernels;
    const CosetSplit& d_split;
    const int d_stride;
    const int d_lanes;
    //! The rows of a transform.
    const int d_size;
    const Slots d_layout;
    const int d_slots;
    //! A lone frame takes 2^this lanes.
    const int d_lane_bits;

    Rows<float> d_scrambling;
    //! For a lone frame: the scrambling, and in each lane the signs of its first coset.
    Rows<float> d_lane_starts;
    //! For each count of trailing zeros, the signs that lead to such a coset from the one before.
    Rows<float> d_steps;
    Rows<float> d_frames;
    Rows<float> d_signed;
    Rows<float> d_folded;
    Rows<float> d_spectrum;
    Rows<float> d_peak;
};

//! The same in plain loops over all words, as the standard to test against.
uint32_t search_every_word(const LayeredCode& code, const CosetSplit& split, const float* values);

} // namespace gr::reedmuller
