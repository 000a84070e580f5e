// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

// fused_kernels.cc is compiled once for each of these that the architecture has.
extern const KernelFactories avx512_kernels;
extern const KernelFactories avx2_kernels;
extern const KernelFactories sse4_kernels;
extern const KernelFactories neon_kernels;

} // namespace gr::reedmuller
