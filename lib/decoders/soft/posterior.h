// SPDX-License-Identifier: GPL-3.0-or-later
//
// The ways to find a-posteriori probabilities. Inside them a ratio is a double, and positive means
// 0. A word's *cost* is the sum of the magnitudes that it contradicts, so that its likelihood is
// proportional to exp(-cost).
#pragma once

#include "decoders/plan.h"
#include "kernels/lane_kernels.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace gr::reedmuller {

//! Stands for an infinite ratio, so that costs can still be subtracted.
constexpr double certain_ratio = 1e100;

//! Neighbouring frames, with what the ordinary decoder made of them.
struct DecidedFrames {
    size_t count;
    //! As the user gave them.
    const float* input;
    //! The same as ratios in this file's terms.
    const double* ratios;
    const uint8_t* codewords;
    //! How many members the ensemble ran.
    const int32_t* members;
    //! A Posterior that finds a more likely word replaces its message.
    uint8_t* bits;
};

//! Room for each frame's n and k ratios, and for the probability that its message is right.
struct Beliefs {
    double* code_bits;
    double* message_bits;
    double* confidence;
};

class Posterior
{
public:
    virtual ~Posterior() = default;
    //! The most frames that weigh() takes.
    virtual size_t capacity() const { return 16; }
    //! With `ratios_wanted` false, only the confidence need be written.
    virtual void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) = 0;
};

//! Exact, by summing over all 2^k words.
std::unique_ptr<Posterior> make_exact_posterior(const Code& code, const KernelFactories* kernels);
//! Exact, for the orders m - 1 and m.
std::unique_ptr<Posterior> make_parity_posterior(const Code& code);
//! The ensemble's estimate. Without kernels its members run in plain loops.
std::unique_ptr<Posterior> make_list_posterior(const Plan& plan, const KernelFactories* kernels);

inline Exponentials exponentials_of(const KernelFactories* kernels)
{
    return kernels ? kernels->exponentials : Exponentials{};
}

//! max(x, 0), in a form that compilers do not turn into a branch.
inline double part_above_zero(double x) { return (x + std::abs(x)) / 2; }

//! log(exp(a) + exp(b)).
inline double log_sum(double a, double b)
{
    constexpr double negligible = 40;
    const double gap = std::abs(a - b);
    return std::max(a, b) + (gap < negligible ? std::log1p(std::exp(-gap)) : 0);
}

} // namespace gr::reedmuller
