// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/value_reader.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! In standard deviations of the score of random bits.
constexpr double least_sync_deviations = 5;

uint16_t summed_sizes(int16_t a, int16_t b) { return std::abs(a) + std::abs(b); }

//! A sync's pattern has these flags for what a modem's lock did to each pair of bits as it was
//! sent.
enum Lock : size_t { first_inverted = 1, second_inverted = 2, swapped = 4 };

size_t lock_of(bool swap, int first_sum, int second_sum)
{
    return (swap ? size_t{ swapped } : 0) | (first_sum < 0 ? size_t{ first_inverted } : 0) |
           (second_sum < 0 ? size_t{ second_inverted } : 0);
}

} // namespace

ValueReader::ValueReader(size_t sync_bits, bool quadrature)
    : d_length(sync_bits),
      d_quadrature(quadrature),
      d_least_score(static_cast<int>(std::ceil(least_sync_deviations * std::sqrt(sync_bits))))
{
}

void ValueReader::append(const float* given, size_t count, std::vector<float>& kept)
{
    kept.insert(kept.end(), given, given + count);
}

void ValueReader::read(const float* received, const Sync& sync, size_t bits, float* sent)
{
    const size_t first = (sync.pattern & swapped) != 0 ? 1 : 0;
    const float first_sign = (sync.pattern & first_inverted) != 0 ? -1 : 1;
    const float second_sign = (sync.pattern & second_inverted) != 0 ? -1 : 1;
    for (size_t i = 0; i < bits; i += 2) {
        sent[i] = first_sign * received[i + first];
        sent[i + 1] = second_sign * received[i + 1 - first];
    }
}

void ValueReader::describe(const Sync& sync, DeframedPacket& packet) const
{
    packet.inverted = (sync.pattern & first_inverted) != 0;
    packet.swapped = (sync.pattern & swapped) != 0;
}

void ValueReader::find(const float* soft,
                       size_t count,
                       uint64_t first_offset,
                       std::vector<Sync>& syncs)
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
            scores[i] = std::max(summed_sizes(first[i], second[i + 1]),
                                 summed_sizes(first[i + 1], second[i]));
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
        const size_t swap =
            d_quadrature && scores[i] > summed_sizes(first[i], second[i + 1]) ? 1 : 0;
        const int16_t of_first = first[i + swap];
        const int16_t of_second = second[i + 1 - swap];
        const int whole = of_first + of_second;
        syncs.push_back({ first_offset + i, static_cast<float>(scores[i]),
                          d_quadrature ? lock_of(swap == 1, of_first, of_second)
                                       : lock_of(false, whole, whole) });
    }
}

} // namespace gr::reedmuller::link
