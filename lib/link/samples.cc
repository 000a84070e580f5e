// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/samples.h"

#include "common/compiler.h"

#include <gnuradio/blocks/rotator.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

namespace gr::reedmuller::link {
namespace {

//! Sums term(value, part) over I and over Q, in separate lanes so that it vectorises.
template <typename Term>
REEDMULLER_INLINE Sample sum_of_parts(const Sample* samples, size_t count, const Term& term)
{
    constexpr size_t lanes = 16;
    const auto* parts = reinterpret_cast<const float*>(samples);
    std::array<float, lanes> sums{};
    const size_t whole = 2 * count / lanes * lanes;
    for (size_t first = 0; first < whole; first += lanes) {
        for (size_t lane = 0; lane < lanes; lane++) {
            sums[lane] += term(parts[first + lane], lane % 2);
        }
    }
    for (size_t lane = 0; lane < lanes / 2; lane++) {
        sums[lane] += sums[lane + lanes / 2];
    }
    Sample sum((sums[0] + sums[4]) + (sums[2] + sums[6]),
               (sums[1] + sums[5]) + (sums[3] + sums[7]));
    for (size_t i = whole; i < 2 * count; i += 2) {
        sum += Sample(term(parts[i], 0), term(parts[i + 1], 1));
    }
    return sum;
}

// Not VOLK's multiply, whose ORC version leaves the thread flushing denormals to zero.
template <size_t Step>
REEDMULLER_INLINE void
weigh_in_steps(const Sample* samples, const float* weights, size_t count, Sample* out)
{
    const auto* parts = reinterpret_cast<const float*>(samples);
    auto* weighed = reinterpret_cast<float*>(out);
    for (size_t i = 0; i < count; i++) {
        weighed[2 * i] = parts[2 * Step * i] * weights[i];
        weighed[2 * i + 1] = parts[2 * Step * i + 1] * weights[i];
    }
}

//! Floats from 0 up are in the order of their bits, and the highest of whole numbers vectorises.
template <typename To, typename From>
REEDMULLER_INLINE To same_bits(From value)
{
    To result;
    std::memcpy(&result, &value, sizeof result);
    return result;
}

} // namespace

void extend(Samples& held, const Sample* samples, size_t count)
{
    held.resize(held.size() + count);
    std::copy_n(samples, count, held.end() - static_cast<ptrdiff_t>(count));
}

REEDMULLER_VECTOR_CLONES
Sample total(const Sample* samples, size_t count)
{
    return sum_of_parts(samples, count, [](float value, size_t) { return value; });
}

REEDMULLER_VECTOR_CLONES
float energy(const Sample* samples, size_t count, Sample centre)
{
    const std::array<float, 2> from = { centre.real(), centre.imag() };
    const Sample sum = sum_of_parts(samples, count, [&](float value, size_t part) {
        return (value - from[part]) * (value - from[part]);
    });
    return sum.real() + sum.imag();
}

REEDMULLER_VECTOR_CLONES
void add_powers(const Sample* samples, size_t count, float* sums)
{
    for (size_t i = 0; i < count; i++) {
        sums[i] += std::norm(samples[i]);
    }
}

REEDMULLER_VECTOR_CLONES
float highest_power(const Sample* samples, size_t count)
{
    int32_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        highest = std::max(highest, same_bits<int32_t>(std::norm(samples[i])));
    }
    return same_bits<float>(highest);
}

REEDMULLER_VECTOR_CLONES
void weigh(const Sample* samples, const float* weights, size_t count, Sample* out)
{
    weigh_in_steps<1>(samples, weights, count, out);
}

REEDMULLER_VECTOR_CLONES
void weigh_every_other(const Sample* samples, const float* weights, size_t count, Sample* out)
{
    weigh_in_steps<2>(samples, weights, count, out);
}

REEDMULLER_VECTOR_CLONES
float median_of_32(const float* values)
{
    constexpr size_t count = 32;
    std::array<int32_t, count> bits;
    std::array<int32_t, count> below{};
    std::memcpy(bits.data(), values, sizeof bits);
    for (const int32_t other : bits) {
        REEDMULLER_DO_NOT_UNROLL
        for (size_t i = 0; i < count; i++) {
            below[i] += static_cast<int32_t>(other < bits[i]);
        }
    }
    int32_t median = 0;
    REEDMULLER_DO_NOT_UNROLL
    for (size_t i = 0; i < count; i++) {
        median = std::max(median, bits[i] * static_cast<int32_t>(below[i] <= int32_t{ count / 2 }));
    }
    return same_bits<float>(median);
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
