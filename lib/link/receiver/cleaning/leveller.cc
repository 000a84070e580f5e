// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/leveller.h"

#include "common/compiler.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::reedmuller::link {
namespace {

constexpr size_t level_chunk = 8;
constexpr size_t level_window = 5;

} // namespace

// Each step is a loop of its own, so that it vectorises across the chunks.
REEDMULLER_VECTOR_CLONES
void level(Sample* halves, size_t count)
{
    constexpr size_t width = 2 * level_chunk;
    const size_t chunks = count / level_chunk;
    auto* parts = reinterpret_cast<float*>(halves);
    std::vector<float> energies(chunks + level_window - 1);
    for (size_t i = 0; i < chunks; i++) {
        float sum = 0;
        for (size_t part = 0; part < width; part++) {
            sum += parts[i * width + part] * parts[i * width + part];
        }
        energies[i + level_window / 2] = sum;
    }
    std::vector<float> gains(chunks);
    for (size_t i = 0; i < chunks; i++) {
        float around = 0;
        for (size_t near = 0; near < level_window; near++) {
            around += energies[i + near];
        }
        gains[i] = 1 / std::sqrt(around / (level_window * level_chunk) +
                                 std::numeric_limits<float>::min());
    }
    for (size_t i = 0; i < chunks; i++) {
        const float gain = gains[i];
        for (size_t part = 0; part < width; part++) {
            parts[i * width + part] *= gain;
        }
    }
}

Samples levelled(Samples halves)
{
    const size_t size = halves.size();
    halves.resize((size + level_chunk - 1) / level_chunk * level_chunk);
    level(halves.data(), halves.size());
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
