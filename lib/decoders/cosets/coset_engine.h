// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"

namespace gr::reedmuller {

struct KernelFactories;

//! The engine of a layered code. Without kernels it tries every word in plain loops.
std::unique_ptr<Engine> make_coset_engine(const Plan& plan, const KernelFactories* kernels);

} // namespace gr::reedmuller
