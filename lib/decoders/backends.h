// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <string>

namespace gr::reedmuller {

struct KernelFactories;
struct Plan;

//! The most frames that a fused back end decodes at once.
constexpr size_t widest_vector = 64;

//! The back end that `name` asks for. Throws if it is unknown or this CPU lacks it.
std::string resolve_backend(const std::string& name);

//! The kernels of a back end that resolve_backend() named. Null for the reference.
const KernelFactories* kernels_of(const std::string& backend);

//! The frames that these settings decode at once. A batch is quickest as a multiple of it.
size_t frames_per_vector(const Plan& plan);

} // namespace gr::reedmuller
