// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/lane_kernels.h"

namespace gr::reedmuller {

//! Stock VOLK kernels run across the batch. VOLK has no 16-bit arithmetic.
extern const KernelFactories volk_kernels;

} // namespace gr::reedmuller
