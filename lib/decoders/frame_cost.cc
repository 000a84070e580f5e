// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/frame_cost.h"

#include "decoders/backends.h"
#include "kernels/lane_kernels.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! A step is one value passing through a first-order or recursive decoder.
constexpr double seconds_per_step = 0.25e-9;
//! The lanes of floats with which that was measured.
constexpr double measured_lanes = 16;

//! How many times as long a step takes with the plan's back end and words.
double slowness(const Plan& plan)
{
    const KernelFactories* kernels = kernels_of(plan.options.backend);
    if (!kernels) {
        return 50;
    }
    // VOLK has wide rows, but each of its calls is a pass over memory.
    if (!kernels->shorts) {
        return 5;
    }
    return measured_lanes / static_cast<double>(frames_per_vector(plan));
}

double iteration_steps(const Plan& plan)
{
    return plan.first_order_decodings() * std::ldexp(plan.code.n(), 1 - plan.code.r());
}

//! The steps that decode a frame, without those that take it in and out.
FrameCost decoding_steps(const Plan& plan)
{
    const Code& code = plan.code;
    if (code.layer()) {
        const double steps = std::ldexp(1.0, code.k());
        // A guess or a search in 16 bits ends nearly every frame of the larger codes.
        return { std::min(steps, std::max(2048.0, steps / 16)), steps };
    }
    // One pass of the recursive decoder.
    const double pass = 2.0 * code.n();
    const bool stops = plan.options.early_stop;
    switch (plan.method) {
    case Method::projection:
    case Method::collapsed: {
        const double iteration = iteration_steps(plan);
        const double without_shortcut = stops ? 1 : plan.iterations();
        // Where few frames fail, the shortcut spares most of them their first iteration too.
        return { iteration * (plan.options.shortcut ? 0.3 : without_shortcut),
                 iteration * plan.iterations() };
    }
    case Method::ensemble: {
        const int members = plan.option("members");
        return { pass * (stops ? std::min(members, 2) : members), pass * members };
    }
    case Method::reed:
        return { pass * code.k(), pass * code.k() };
    case Method::recursive:
        break;
    }
    return { pass, pass };
}

} // namespace

FrameCost frame_cost(const Plan& plan)
{
    const FrameCost steps = decoding_steps(plan);
    const double in_and_out = plan.code.n() * seconds_per_step;
    const double step = slowness(plan) * seconds_per_step;
    return { in_and_out + steps.usual * step, in_and_out + steps.worst * step };
}

ShortcutCost shortcut_cost(const Plan& plan)
{
    const double n = plan.code.n();
    const double iteration = iteration_steps(plan) + 4 * n;
    const double guess = 5 * n / iteration;
    if (plan.method == Method::collapsed) {
        return { guess, 0.6 };
    }
    // Chosen projections share no sums, so each passes over the frame.
    const std::vector<int>* chosen = plan.chosen_projections();
    return { guess, chosen ? 0.3 * n * static_cast<double>(chosen->size()) / iteration : guess };
}

} // namespace gr::reedmuller
