// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/noise.h"

#include "common/compiler.h"
#include "common/lane_math.h"
#include "simulation/read_blocks.h"
#include "simulation/threefry.h"

#include <array>
#include <cmath>

// Only exactly rounded operations appear here, so every vector width gives the same bits.
namespace gr::reedmuller {
namespace {

constexpr size_t block_size = RandomStream::block_size;

constexpr uint32_t low_half(uint64_t x) { return static_cast<uint32_t>(x); }
constexpr uint32_t high_half(uint64_t x) { return static_cast<uint32_t>(x >> 32); }

//! One counter in each vector lane.
REEDMULLER_VECTOR_CLONES
void fill_words(uint64_t seed, uint64_t stream, uint32_t substream, uint64_t block, uint32_t* out)
{
    constexpr unsigned rounds = 13;
    constexpr uint32_t counters = block_size / 4;
    const threefry::KeySchedule key = threefry::schedule_of(
        { low_half(seed), high_half(seed), low_half(stream), high_half(stream) });
    for (uint32_t lane = 0; lane < counters; lane++) {
        const threefry::Words random = threefry::random_words<rounds>(
            { lane, low_half(block), high_half(block), substream }, key);
        for (size_t word = 0; word < 4; word++) {
            out[word * counters + lane] = random[word];
        }
    }
}

//! Box and Muller's transform, on the pairs of words half a block apart.
REEDMULLER_VECTOR_CLONES
void to_gaussians(const uint32_t* REEDMULLER_RESTRICT words, float* REEDMULLER_RESTRICT out)
{
    constexpr size_t pairs = block_size / 2;
    for (size_t i = 0; i < pairs; i++) {
        const uint32_t first = words[i];
        const uint32_t second = words[pairs + i];
        // The radius takes 39 bits, for the sake of the tails.
        const auto coarse = static_cast<float>(static_cast<int32_t>(first >> 1));
        const auto fine = static_cast<float>(static_cast<int32_t>(second & 0xFF)) + 0.5F;
        out[i] = std::sqrt(minus_two_log(coarse * 0x1p-31F + fine * 0x1p-39F));
    }
    for (size_t i = 0; i < pairs; i++) {
        // 24 bits give an angle within +-pi/2, and the last bit the half of the plane.
        const auto steps = static_cast<float>(static_cast<int32_t>(words[pairs + i]) >> 8) + 0.5F;
        const float half = steps * (1.57079633F * 0x1p-24F);
        const float h2 = half * half;
        const float sine = half * (1 + h2 * (-1.0F / 6 + h2 * (1.0F / 120 - h2 * (1.0F / 5040))));
        const float sine2 = sine * sine;
        const auto radius = bit_cast<float>(bit_cast<uint32_t>(out[i]) ^ (words[i] << 31));
        const float twice = radius + radius;
        out[i] = radius - twice * sine2;
        out[pairs + i] = twice * sine * std::sqrt(1 - sine2);
    }
}

} // namespace

double noise_sigma(double ebn0_db, double rate)
{
    return std::sqrt(0.5 / (rate * std::pow(10.0, ebn0_db / 10)));
}

void RandomStream::words(uint64_t first, size_t count, uint32_t* out) const
{
    read_blocks<block_size>(first, count, out, [this](uint64_t block, uint32_t* whole) {
        fill_words(d_seed, d_stream, d_substream, block, whole);
    });
}

void RandomStream::gaussians(uint64_t first, size_t count, float* out) const
{
    read_blocks<block_size>(first, count, out, [this](uint64_t block, float* whole) {
        alignas(64) std::array<uint32_t, block_size> uniform;
        fill_words(d_seed, d_stream, d_substream, block, uniform.data());
        to_gaussians(uniform.data(), whole);
    });
}

} // namespace gr::reedmuller
