// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/piecewise.h"

#include "decoders/backends.h"
#include "decoders/false_alarm.h"

namespace gr::reedmuller {

PiecewiseEngine::PiecewiseEngine(const Plan& plan)
    : d_engine(make_engine(plan)),
      d_code(plan.sent_code()),
      d_piece(batch_capacity(plan, frames_per_vector(plan))),
      d_scale_is_free(!plan.options.fixed_point || !plan.options.fixed_point->gain()),
      d_gives_final_values(algorithm_that_runs(plan.options.algorithm, d_code).gives_final_values),
      d_positive_bit(plan.options.positive_bit)
{
}

void PiecewiseEngine::decode(const SoftFrames& soft, size_t frames, const DecodeOutputs& outputs)
{
    if (const float* floats = soft.as_floats(); floats && !outputs.fits) {
        d_engine->decode(floats, frames, outputs);
        return;
    }
    for (size_t first = 0; first < frames; first += d_piece) {
        decode_piece(soft.after(first, d_code.n()), std::min(d_piece, frames - first),
                     outputs_from(outputs, first, d_code));
    }
}

void PiecewiseEngine::decode_piece(const SoftFrames& soft, size_t frames, DecodeOutputs outputs)
{
    const size_t n = d_code.n();
    const float* floats = soft.as_floats();
    d_exponents.assign(frames, 0);
    if (!floats) {
        d_floats.resize(std::max(d_floats.size(), frames * n));
        soft.narrow(frames, n, d_floats.data(), d_scale_is_free ? d_exponents.data() : nullptr);
        floats = d_floats.data();
    }
    if (outputs.fits && !outputs.bits) {
        d_bits.resize(frames * d_code.k());
        outputs.bits = d_bits.data();
    }
    d_engine->decode(floats, frames, outputs);
    if (outputs.soft && d_gives_final_values) {
        restore_scale(frames, outputs.soft);
    }
    if (outputs.fits) {
        const uint8_t* codewords = delivered_codewords(frames, outputs);
        for (size_t frame = 0; frame < frames; frame++) {
            outputs.fits[frame] =
                fit_of(d_code, d_positive_bit, floats + frame * n, codewords + frame * n);
        }
    }
}

const uint8_t* PiecewiseEngine::delivered_codewords(size_t frames, const DecodeOutputs& outputs)
{
    if (outputs.codewords && outputs.valid &&
        std::find(outputs.valid, outputs.valid + frames, 0) == outputs.valid + frames) {
        return outputs.codewords;
    }
    d_codewords.resize(frames * d_code.n());
    d_code.encode(outputs.bits, frames, d_codewords.data());
    return d_codewords.data();
}

void PiecewiseEngine::restore_scale(size_t frames, float* soft) const
{
    const size_t n = d_code.n();
    for (size_t frame = 0; frame < frames; frame++) {
        for (size_t z = frame * n; d_exponents[frame] != 0 && z < (frame + 1) * n; z++) {
            soft[z] = std::clamp(std::ldexp(soft[z], d_exponents[frame]), -FLT_MAX, FLT_MAX);
        }
    }
}

} // namespace gr::reedmuller
