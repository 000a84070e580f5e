// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/map_risk.h"

#include "code/layered_code.h"
#include "common/bits.h"
#include "decoders/plan.h"

#include <algorithm>
#include <array>

namespace gr::reedmuller {

std::optional<MapRisk> MapRisk::of(const Plan& plan)
{
    // On a smaller code nearly every member succeeds, and a choice would only make them alike.
    if (!plan.layer || plan.code.m() < 8 || plan.code.r() < 3) {
        return std::nullopt;
    }
    const LayeredCode& layered = plan.layer->layered();
    // About the erasure rate that is as harsh as the noise in which one frame of a thousand fails.
    const auto heard = static_cast<float>(0.6 * (1 - plan.layer->rate()));
    std::vector<float> erasures(plan.code.n(), 1);
    for (int j = 0; j < layered.n(); j++) {
        erasures[layered.layer().positions[j % layered.period()]] *= heard;
    }
    for (const int z : layered.embedding()->zeros) {
        erasures[z] = 0;
    }
    const auto is_unheard = [](float erasure) { return erasure == 0 || erasure == 1; };
    if (3 * std::count_if(erasures.begin(), erasures.end(), is_unheard) < plan.code.n()) {
        return std::nullopt;
    }
    return MapRisk(std::move(erasures), plan.code.r());
}

MapRisk::MapRisk(std::vector<float> erasures, int r)
    : d_r(r), d_erasures(std::move(erasures)), d_vectors(2 * d_erasures.size())
{
}

double MapRisk::under(const uint16_t* images)
{
    const size_t n = d_erasures.size();
    for (size_t z = 0; z < n; z++) {
        d_vectors[n + images[z]] = d_erasures[z];
    }
    return risk_of(floor_log2(n), d_r);
}

double MapRisk::risk_of(int m, int r)
{
    const int n = 1 << m;
    const float* x = &d_vectors[n];
    // The parity codes come last, when so much is known that they hardly fail.
    if (r == m - 1) {
        return 0;
    }
    // A rival differs at each position half the time, and stands if all of those are erased.
    if (r == 1) {
        std::array<double, 4> chances{ 1, 1, 1, 1 };
        for (int z = 0; z < n; z += 4) {
            for (int i = 0; i < 4; i++) {
                chances[i] *= (1 + x[z + i]) / 2;
            }
        }
        return 2.0 * n * chances[0] * chances[1] * chances[2] * chances[3];
    }
    const int half = n / 2;
    float* next = &d_vectors[half];
    for (int z = 0; z < half; z++) {
        next[z] = x[z] + x[half + z] - x[z] * x[half + z];
    }
    const double first = risk_of(m - 1, r - 1);
    for (int z = 0; z < half; z++) {
        next[z] = x[z] * x[half + z];
    }
    return first + risk_of(m - 1, r);
}

} // namespace gr::reedmuller
