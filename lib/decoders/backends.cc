// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/backends.h"

#include "common/compiler.h"
#include "common/refuse.h"
#include "decoders/cosets/coset_engine.h"
#include "decoders/lanes/lane_engine.h"
#include "decoders/mother/mother.h"
#include "decoders/reference/reference.h"
#include "kernels/highway/targets.h"
#include "kernels/volk/volk_kernels.h"

#include <cstdlib>

namespace gr::reedmuller {
namespace {

struct Backend {
    std::string name;
    //! Null for the reference, which has no lanes.
    const KernelFactories* kernels;
};

// Highway's own detection also wants AES, which a Nehalem and a Raspberry Pi 4 lack.
std::vector<Backend> detect_backends()
{
    std::vector<Backend> found;
#if defined(REEDMULLER_WITHOUT_HIGHWAY)
    // The build has no fused kernels.
#elif defined(__x86_64__)
    const bool sse4 = REEDMULLER_CPU_SUPPORTS("sse4.2") && REEDMULLER_CPU_SUPPORTS("popcnt");
    const bool avx2 = sse4 && REEDMULLER_CPU_SUPPORTS("avx2") && REEDMULLER_CPU_SUPPORTS("bmi") &&
                      REEDMULLER_CPU_SUPPORTS("bmi2") && REEDMULLER_CPU_SUPPORTS("fma");
    if (avx2 && REEDMULLER_CPU_SUPPORTS("avx512f") && REEDMULLER_CPU_SUPPORTS("avx512vl") &&
        REEDMULLER_CPU_SUPPORTS("avx512dq") && REEDMULLER_CPU_SUPPORTS("avx512bw")) {
        found.push_back({ "avx512", &avx512_kernels });
    }
    if (avx2) {
        found.push_back({ "avx2", &avx2_kernels });
    }
    if (sse4) {
        found.push_back({ "sse4", &sse4_kernels });
    }
#elif defined(__aarch64__)
    found.push_back({ "neon", &neon_kernels });
#endif
#ifndef REEDMULLER_WITHOUT_VOLK
    found.push_back({ "volk", &volk_kernels });
#endif
    found.push_back({ "reference", nullptr });
    return found;
}

const std::vector<Backend>& usable_backends()
{
    static const std::vector<Backend> usable = detect_backends();
    return usable;
}

const Backend& find_backend(const std::string& name, const char* source = "")
{
    for (const Backend& backend : usable_backends()) {
        if (backend.name == name) {
            return backend;
        }
    }
    refuse("no back end '", name, "'", source, " runs on this CPU; use auto or one of ",
           listed(backends()));
}

} // namespace

std::vector<std::string> backends()
{
    std::vector<std::string> names;
    for (const Backend& backend : usable_backends()) {
        names.push_back(backend.name);
    }
    return names;
}

std::string resolve_backend(const std::string& name)
{
    if (name != "auto") {
        return find_backend(name).name;
    }
    const char* variable = std::getenv("REEDMULLER_BACKEND");
    const std::string chosen = variable ? variable : "";
    if (chosen.empty() || chosen == "auto") {
        return usable_backends().front().name;
    }
    return find_backend(chosen, " (from REEDMULLER_BACKEND)").name;
}

const KernelFactories* kernels_of(const std::string& backend)
{
    return find_backend(backend).kernels;
}

size_t frames_per_vector(const Plan& plan)
{
    const KernelFactories* kernels = kernels_of(plan.options.backend);
    if (kernels && plan.code.layer()) {
        return kernels->float_lanes;
    }
    return kernels ? lanes_for(plan, *kernels) : 1;
}

std::unique_ptr<Engine> make_engine(const Plan& plan)
{
    const KernelFactories* kernels = kernels_of(plan.options.backend);
    if (plan.code.layer()) {
        return make_coset_engine(plan, kernels);
    }
    std::unique_ptr<Engine> engine = kernels ? make_lane_engine(plan, *kernels) : nullptr;
    if (!engine) {
        engine = reference::make_engine(plan);
    }
    return plan.layer ? make_engine_over(std::move(engine), plan) : std::move(engine);
}

} // namespace gr::reedmuller
