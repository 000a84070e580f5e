// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"
#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

//! The engine that runs a plan on a back end's kernels, one frame per lane. Null if its
//! method has only a plain form.
std::unique_ptr<Engine> make_lane_engine(const Plan& plan, const KernelFactories& kernels);

//! The frames that this engine decodes at once.
int lanes_for(const Plan& plan, const KernelFactories& kernels);

} // namespace gr::reedmuller
