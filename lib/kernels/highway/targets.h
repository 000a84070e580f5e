// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

struct FusedKernels {
    KernelFactory<int16_t> narrow;
    KernelFactory<float> wide;
};

// fused_kernels.cc is compiled once for each of these that the architecture has.
extern const FusedKernels avx512_kernels;
extern const FusedKernels avx2_kernels;
extern const FusedKernels sse4_kernels;
extern const FusedKernels neon_kernels;

} // namespace gr::reedmuller
