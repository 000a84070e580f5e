// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/sync_search.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! In standard deviations of the score of random bits.
constexpr double least_sync_deviations = 5;

uint16_t sizes(int16_t a, int16_t b) { return std::abs(a) + std::abs(b); }

float sign_of(int sum) { return sum < 0 ? -1 : 1; }

} // namespace

void PhaseLock::undo(const float* received, size_t count, float* sent) const
{
    const size_t first = swapped ? 1 : 0;
    for (size_t i = 0; i < count; i += 2) {
        sent[i] = first_sign * received[i + first];
        sent[i + 1] = second_sign * received[i + 1 - first];
    }
}

SyncSearch::SyncSearch(size_t sync_bits, bool quadrature)
    : d_length(sync_bits),
      d_quadrature(quadrature),
      d_least_score(static_cast<int>(std::ceil(least_sync_deviations * std::sqrt(sync_bits))))
{
}

void SyncSearch::find(const float* soft, size_t count, uint64_t offset, std::vector<Sync>& syncs)
{
    if (count < d_length) {
        return;
    }
    d_with_first.resize(count);
    std::transform(soft, soft + count, d_with_first.begin(),
                   [](float x) { return static_cast<int>(x > 0) - static_cast<int>(x < 0); });
    d_with_second = d_with_first;

    // These become the correlations of every other value with each sequence of the pair.
    int16_t* const first = d_with_first.data();
    int16_t* second = d_with_second.data();
    for (size_t span = 2; span < d_length; span *= 2) {
        second += span;
        count -= span;
        for (size_t i = 0; i < count; i++) {
            const int16_t early = first[i];
            const int16_t late = second[i];
            first[i] = static_cast<int16_t>(early + late);
            second[i] = static_cast<int16_t>(early - late);
        }
    }

    d_scores.resize(count - 1);
    uint16_t* const scores = d_scores.data();
    if (d_quadrature) {
        for (size_t i = 0; i + 1 < count; i++) {
            scores[i] = std::max(sizes(first[i], second[i + 1]), sizes(first[i + 1], second[i]));
        }
    } else {
        for (size_t i = 0; i + 1 < count; i++) {
            scores[i] = std::abs(first[i] + second[i + 1]);
        }
    }

    for (size_t i = 0; i + 1 < count; i++) {
        if (scores[i] < d_least_score) {
            continue;
        }
        const size_t swap = d_quadrature && scores[i] > sizes(first[i], second[i + 1]) ? 1 : 0;
        const int16_t of_first = first[i + swap];
        const int16_t of_second = second[i + 1 - swap];
        const float whole = sign_of(of_first + of_second);
        syncs.push_back({ offset + i, scores[i],
                          d_quadrature
                              ? PhaseLock{ swap == 1, sign_of(of_first), sign_of(of_second) }
                              : PhaseLock{ false, whole, whole } });
    }
}

} // namespace gr::reedmuller::link
