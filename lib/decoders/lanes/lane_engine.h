// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"
#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

//! The engine that runs a plan on a back end's kernels, one frame per lane. Null if its
//! method has only a plain form.
template <typename T>
std::unique_ptr<Engine> make_lane_engine(const Plan& plan, std::unique_ptr<LaneKernels<T>> kernels);

} // namespace gr::reedmuller
