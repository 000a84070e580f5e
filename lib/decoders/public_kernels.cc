// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/subspaces.h"
#include "common/float_bits.h"
#include "common/refuse.h"
#include "decoders/backends.h"
#include "decoders/frame_steps.h"

#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/kernels.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <functional>
#include <mutex>
#include <numeric>

namespace gr::reedmuller {
namespace {

//! Copies values times `sign`, made finite. On their bits, which compilers vectorise.
void take_values(const float* given, size_t count, float sign, float* finite)
{
    const uint32_t flip = bits_of(sign) & sign_bit;
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = bits_of(given[i]);
        const uint32_t size = bits & ~sign_bit;
        const uint32_t kept =
            size > bits_of(INFINITY) ? 0 : std::min(size, bits_of(Kernels::largest_value));
        finite[i] = float_of(((bits & sign_bit) ^ flip) | kept);
    }
}

void give_values(const float* values, size_t count, float sign, float* result)
{
    std::transform(values, values + count, result, [sign](float value) { return sign * value; });
}

void check_chains(const std::vector<int>& projections, int m, int depth)
{
    require_range("the length of a chain of projections", depth, 1, m);
    if (projections.empty() || projections.size() % depth != 0) {
        refuse("aggregation needs at least one projection, and ", depth, " numbers for each");
    }
    for (size_t i = 0; i < projections.size(); i++) {
        require_range("the projection b", projections[i], 1, (1 << (m - i % depth)) - 1);
    }
}

} // namespace

class Kernels::State
{
public:
    State(const std::string& backend, int positive_bit)
        : backend(resolve_backend(backend)), positive_bit(positive_bit)
    {
        require_range("positive_bit", positive_bit, 0, 1);
    }

    //! Takes values to the steps' convention and back.
    float sign() const { return positive_bit == 1 ? -1 : 1; }

    //! For chains of so many projections. Hold the mutex.
    FrameSteps& steps(int m, int depth = 1)
    {
        std::unique_ptr<FrameSteps>& kept = d_steps[m][depth - 1];
        if (!kept) {
            kept = make_frame_steps(m, depth, kernels_of(backend));
        }
        return *kept;
    }

    //! For each group of frames, fills the values, and calls run(steps, first, count) and then
    //! take(result, frame) on each result.
    template <typename Run, typename Take>
    void in_groups(
        const float* soft, size_t frames, int m, const Run& run, const Take& take, int depth = 1)
    {
        const std::lock_guard lock(mutex);
        FrameSteps& group = steps(m, depth);
        for (size_t first = 0; first < frames; first += group.group()) {
            const size_t count = std::min(group.group(), frames - first);
            take_values(soft + (first << m), count << m, sign(),
                        group.frame(FrameSteps::values, 0));
            run(group, first, count);
            for (size_t i = 0; i < count; i++) {
                take(group.frame(FrameSteps::results, i), first + i);
            }
        }
    }

    //! A `take` for in_groups() that writes `length` values a frame.
    auto values_into(float* output, size_t length) const
    {
        return [output, length, sign = sign()](const float* result, size_t frame) {
            give_values(result, length, sign, output + frame * length);
        };
    }

    const std::string backend;
    const int positive_bit;
    std::mutex mutex;

private:
    //! For each m and depth, made at first use.
    std::array<std::array<std::unique_ptr<FrameSteps>, Code::max_m>, Code::max_m + 1> d_steps;
};

Kernels::Kernels(const std::string& backend, int positive_bit)
    : d_state(std::make_unique<State>(backend, positive_bit))
{
}

Kernels::Kernels(const Kernels& other) : Kernels(other.backend(), other.positive_bit()) {}

Kernels& Kernels::operator=(const Kernels& other)
{
    if (this != &other) {
        d_state = std::make_unique<State>(other.backend(), other.positive_bit());
    }
    return *this;
}

Kernels::~Kernels() = default;

const std::string& Kernels::backend() const { return d_state->backend; }

int Kernels::positive_bit() const { return d_state->positive_bit; }

void Kernels::min_sum(const float* a, const float* b, size_t count, float* result)
{
    constexpr int m = 6;
    const std::lock_guard lock(d_state->mutex);
    FrameSteps& steps = d_state->steps(m);
    const size_t half = steps.group() << (m - 1);
    const float sign = d_state->sign();
    for (size_t first = 0; first < count; first += half) {
        const size_t taken = std::min(half, count - first);
        take_values(a + first, taken, sign, steps.frame(FrameSteps::values, 0));
        take_values(b + first, taken, sign, steps.frame(FrameSteps::values, 0) + half);
        steps.min_sum_of_halves();
        give_values(steps.frame(FrameSteps::results, 0), taken, sign, result + first);
    }
}

void Kernels::project(const float* soft, size_t frames, int m, int b, float* projected)
{
    require_range("m", m, 1, Code::max_m);
    require_range("the projection b", b, 1, (1 << m) - 1);
    d_state->in_groups(
        soft, frames, m, [b](FrameSteps& steps, size_t, size_t) { steps.project(b); },
        d_state->values_into(projected, 1 << (m - 1)));
}

void Kernels::hadamard(const float* values, size_t frames, int m, float* spectrum)
{
    require_range("m", m, 1, Code::max_m);
    d_state->in_groups(
        values, frames, m, [](FrameSteps& steps, size_t, size_t) { steps.hadamard(); },
        d_state->values_into(spectrum, 1 << m));
}

void Kernels::decode_first_order(const float* soft, size_t frames, int m, uint8_t* words)
{
    require_range("m", m, 1, Code::max_m);
    d_state->in_groups(
        soft, frames, m, [](FrameSteps& steps, size_t, size_t) { steps.decode_first_order(); },
        [=](const float* word, size_t frame) {
            std::transform(word, word + (1 << m), words + (frame << m),
                           [](float symbol) { return symbol < 0; });
        });
}

std::vector<int> Kernels::subspaces(int m, int r)
{
    constexpr int64_t most = 10'000'000;
    require_range("m", m, 3, Code::max_m);
    require_range("r", r, 2, m - 1);
    const int64_t count = subspace_count(m, r);
    require_range("the number of subspaces", count, 1, most);
    std::vector<int> numbers;
    numbers.reserve(count * (r - 1));
    SubspacePath path = subspace_path(0, m, r);
    for (int64_t i = 0; i < count; i++, advance(path, m, r)) {
        numbers.insert(numbers.end(), path.begin(), path.begin() + r - 1);
    }
    return numbers;
}

void Kernels::aggregate(const float* soft,
                        size_t frames,
                        int m,
                        const std::vector<int>& projections,
                        const uint8_t* words,
                        float* sums,
                        int depth,
                        const float* weights)
{
    require_range("m", m, 1, Code::max_m);
    check_chains(projections, m, depth);
    const size_t chains = projections.size() / depth;
    const size_t cosets = size_t{ 1 } << (m - depth);
    const uint8_t* const end = words + chains * frames * cosets;
    if (std::accumulate(words, end, uint8_t{ 0 }, std::bit_or<uint8_t>()) > 1) {
        const uint8_t* bad = std::find_if(words, end, [](uint8_t bit) { return bit > 1; });
        refuse("bits must be 0 or 1, but item ", bad - words, " is ", int{ *bad });
    }
    const auto is_finite = [](float weight) { return std::isfinite(weight); };
    if (weights && !std::all_of(weights, weights + chains * frames, is_finite)) {
        refuse("weights must be finite");
    }
    const auto add_up = [&](FrameSteps& steps, size_t first, size_t count) {
        std::vector<float> group_weights(steps.group());
        steps.start_votes();
        for (size_t p = 0; p < chains; p++) {
            for (size_t i = 0; i < count; i++) {
                const uint8_t* word = words + (p * frames + first + i) * cosets;
                std::transform(word, word + cosets, steps.frame(FrameSteps::words, i),
                               [](int bit) { return 1 - 2 * bit; });
                group_weights[i] = weights ? weights[p * frames + first + i] : 1;
            }
            steps.add_votes(&projections[p * depth], weights ? group_weights.data() : nullptr);
        }
        steps.finish_votes();
    };
    d_state->in_groups(soft, frames, m, add_up, d_state->values_into(sums, 1 << m), depth);
}

} // namespace gr::reedmuller
