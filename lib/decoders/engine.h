// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/plan.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <memory>

namespace gr::reedmuller {

//! One thread's decoder, with its working memory.
class Engine
{
public:
    virtual ~Engine() = default;
    virtual void decode(const float* soft, size_t frames, const DecodeOutputs& outputs) = 0;
    virtual void decode_words(const int8_t* words, size_t frames, int8_t* decoded) = 0;
};

//! Enough frames that those which run long still fill vectors, and few enough for the cache.
inline size_t batch_capacity(const Plan& plan, size_t lanes)
{
    const size_t n = plan.code.n();
    // Only a few frames in a hundred fail the shortcut, or need many of an ensemble's members.
    const bool sifts = plan.projects() || plan.method == Method::ensemble;
    const size_t sifted = sifts ? std::min(64 * lanes, (size_t{ 1 } << 18) / n) : 0;
    return std::max({ std::min<size_t>((1 << 16) / n, 2048), 4 * lanes, sifted });
}

//! The engine of the back end that the plan names.
std::unique_ptr<Engine> make_engine(const Plan& plan);

//! Final values back in the input's units, given what conditioning returned.
template <typename T>
void write_soft(const Plan& plan, const T* values, double unit, int iterations, float* soft)
{
    const double factor = unit * std::pow(plan.average_correction(), iterations);
    for (int z = 0; z < plan.code.n(); z++) {
        soft[z] = static_cast<float>(std::clamp<double>(values[z] * factor, -FLT_MAX, FLT_MAX));
    }
}

} // namespace gr::reedmuller
