// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"

namespace gr::reedmuller {

/*!
 * An Engine for any SoftFrames and any DecodeOutputs. What an engine does not do itself is done a
 * piece at a time, on its thread and while that piece is in the cache.
 */
class PiecewiseEngine
{
public:
    explicit PiecewiseEngine(const Plan& plan);

    void decode(const SoftFrames& soft, size_t frames, const DecodeOutputs& outputs);
    Engine& engine() { return *d_engine; }

private:
    void decode_piece(const SoftFrames& soft, size_t frames, DecodeOutputs outputs);
    //! Those of the messages, which a raw decision is only if it is valid.
    const uint8_t* delivered_codewords(size_t frames, const DecodeOutputs& outputs);
    void restore_scale(size_t frames, float* soft) const;

    const std::unique_ptr<Engine> d_engine;
    const Code d_code;
    const size_t d_piece;
    //! Whether a frame's scale makes no difference, and whether its final values carry it.
    const bool d_scale_is_free;
    const bool d_gives_final_values;
    const int d_positive_bit;
    std::vector<float> d_floats;
    std::vector<int> d_exponents;
    std::vector<uint8_t> d_bits;
    std::vector<uint8_t> d_codewords;
};

} // namespace gr::reedmuller
