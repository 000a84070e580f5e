// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/samples.h"

#include <gnuradio/blocks/rotator.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::reedmuller::link {
namespace {

//! Sums term(value, part) over I and over Q, in separate lanes so that it vectorises.
template <typename Term>
Sample sum_of_parts(const Sample* samples, size_t count, const Term& term)
{
    constexpr size_t lanes = 8;
    const auto* parts = reinterpret_cast<const float*>(samples);
    std::array<float, lanes> sums{};
    const size_t whole = 2 * count / lanes * lanes;
    for (size_t first = 0; first < whole; first += lanes) {
        for (size_t lane = 0; lane < lanes; lane++) {
            sums[lane] += term(parts[first + lane], lane % 2);
        }
    }
    Sample sum(sums[0] + sums[2] + sums[4] + sums[6], sums[1] + sums[3] + sums[5] + sums[7]);
    for (size_t i = whole; i < 2 * count; i += 2) {
        sum += Sample(term(parts[i], 0), term(parts[i + 1], 1));
    }
    return sum;
}

} // namespace

Sample total(const Sample* samples, size_t count)
{
    return sum_of_parts(samples, count, [](float value, size_t) { return value; });
}

float energy(const Sample* samples, size_t count, Sample centre)
{
    const std::array<float, 2> from = { centre.real(), centre.imag() };
    const Sample sum = sum_of_parts(samples, count, [&](float value, size_t part) {
        return (value - from[part]) * (value - from[part]);
    });
    return sum.real() + sum.imag();
}

void rotate(Sample* samples, size_t count, double frequency, double cycles)
{
    blocks::rotator rotator;
    rotator.set_phase(Sample(std::polar(1.0, two_pi * cycles)));
    rotator.set_phase_incr(Sample(std::polar(1.0, two_pi * frequency)));
    rotator.rotateN(samples, samples, static_cast<int>(count));
}

float quantile(std::vector<float> values, double share)
{
    auto rank = static_cast<size_t>(share * values.size());
    // On noise std::nth_element mispredicts every other comparison. These rounds have no branch,
    // and leave it only what bad pivots have left.
    std::vector<float> higher;
    for (int round = 0; round < 24 && values.size() > 1; round++) {
        const float a = values.front(), b = values[values.size() / 2], c = values.back();
        const float pivot = std::max(std::min(a, b), std::min(std::max(a, b), c));
        higher.resize(values.size());
        size_t below = 0, above = 0;
        for (const float value : values) {
            values[below] = higher[above] = value;
            below += static_cast<size_t>(value < pivot);
            above += static_cast<size_t>(value > pivot);
        }
        if (rank < below) {
            values.resize(below);
        } else if (rank < values.size() - above) {
            return pivot;
        } else {
            rank -= values.size() - above;
            values.swap(higher);
            values.resize(above);
        }
    }
    const auto place = values.begin() + static_cast<ptrdiff_t>(rank);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

} // namespace gr::reedmuller::link
