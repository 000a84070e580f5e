// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/leveller.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::reedmuller::link {

Samples levelled(Samples halves)
{
    constexpr size_t chunk = 8;
    constexpr size_t window = 5;
    const size_t size = halves.size();
    const size_t chunks = (size + chunk - 1) / chunk;
    halves.resize(chunks * chunk);
    std::vector<float> energies(chunks + window - 1);
    for (size_t i = 0; i < chunks; i++) {
        energies[i + window / 2] = energy(&halves[i * chunk], chunk);
    }
    for (size_t i = 0; i < chunks; i++) {
        const float around = std::accumulate(&energies[i], &energies[i] + window, 0.0F);
        const float gain =
            1 / std::sqrt(around / (window * chunk) + std::numeric_limits<float>::min());
        for (size_t half = 0; half < chunk; half++) {
            halves[i * chunk + half] *= gain;
        }
    }
    halves.resize(size);
    return halves;
}

bool level_changes(const Sample* halves, size_t symbols)
{
    constexpr size_t chunk = 64;
    float least = std::numeric_limits<float>::max();
    float most = 0;
    for (size_t first = 0; first + chunk <= symbols; first += chunk / 2) {
        const float here = energy(halves + 2 * first, 2 * chunk);
        least = std::min(least, here);
        most = std::max(most, here);
    }
    return most / 3 > least;
}

} // namespace gr::reedmuller::link
