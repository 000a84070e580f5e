// SPDX-License-Identifier: GPL-3.0-or-later
//
// A layered code's frames as its mother's: certain values where the code is shortened, zeros where
// it is punctured, and sums where it repeats.
#pragma once

#include "code/layered_code.h"
#include "decoders/plan.h"
#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

class MotherFrames
{
public:
    //! The plan must have a layer. Without kernels, frames are conditioned in plain loops.
    MotherFrames(const Plan& plan, const KernelFactories* kernels);

    //! Writes the mother's conditioned values, and for each frame the factor that takes them back
    //! to the input's units and sign.
    void fill(const float* soft, size_t count, float* values, double* units);

    //! The mother's position that sent bit j has.
    int position(size_t j) const { return d_positions[j]; }
    //! Whether sent bit j is that position's inverse.
    uint8_t inverted(size_t j) const { return d_inverted[j]; }

    //! The sent bits of a word of the mother.
    void read_word(const uint8_t* mother_word, uint8_t* word) const;
    //! The message in the mother's word or message, whichever the Embedding says.
    void read_message(const uint8_t* source, uint8_t* bits) const;

private:
    //! Sets the automatic gain, given how many of the mother's positions are sent.
    void choose_gain(size_t heard);
    //! Scales a frame's heard values to d_wanted_total, and returns the factor.
    double scale_sums(float* values) const;

    const Code d_code;
    const Embedding& d_embedding;
    std::vector<uint16_t> d_positions;
    std::vector<uint8_t> d_inverted;
    //! For a code that repeats many times: what the magnitudes of its sums should add up to. Else
    //! 0.
    float d_wanted_total = 0;
    //! What each sent value is multiplied by: 1, -1, or 0 at a shortened position.
    std::vector<float> d_weights;
    //! A frame of the mother before anything is heard.
    std::vector<float> d_known;
    InputFormat d_format;
    const std::unique_ptr<LaneKernels<float>> d_kernels;
    Rows<float> d_padded;
    Rows<float> d_conditioned;
};

} // namespace gr::reedmuller
