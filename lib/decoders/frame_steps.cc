// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/frame_steps.h"

#include "decoders/reference/reference.h"
#include "kernels/lane_kernels.h"

#include <array>

namespace gr::reedmuller {
namespace {

class PlainSteps final : public FrameSteps
{
public:
    explicit PlainSteps(int m) : FrameSteps(m, 1) {}

    void min_sum_of_halves() override { project(1 << (m() - 1)); }
    void project(int b) override { give(reference::project(input(), b)); }
    void hadamard() override { give(reference::hadamard(input())); }

    void decode_first_order() override
    {
        const reference::Bits word = reference::decode_first_order(input());
        std::transform(word.begin(), word.end(), frame(results, 0),
                       [](int bit) { return 1 - 2 * bit; });
    }

    void start_votes() override { d_sums.assign(1 << m(), 0); }

    void add_votes(int b) override
    {
        const float* word = frame(words, 0);
        const reference::Values votes = reference::votes_of(
            input(), b, reference::hard_decision({ word, word + (1 << (m() - 1)) }));
        std::transform(votes.begin(), votes.end(), d_sums.begin(), d_sums.begin(), std::plus<>());
    }

    void finish_votes() override { give(d_sums); }

private:
    reference::Values input() { return { frame(values, 0), frame(values, 0) + (1 << m()) }; }
    void give(const reference::Values& x) { std::copy(x.begin(), x.end(), frame(results, 0)); }

    reference::Values d_sums;
};

class LaneSteps final : public FrameSteps
{
public:
    LaneSteps(int m, const KernelFactories& factories)
        : FrameSteps(m, factories.float_lanes),
          d_n(1 << m),
          d_kernels(factories.floats(m)),
          d_x(d_kernels->make_rows(d_n)),
          d_word(d_kernels->make_rows(d_n / 2)),
          d_result(d_kernels->make_rows(d_n))
    {
    }

    void min_sum_of_halves() override
    {
        std::copy_n(frame(values, 0), d_n * group(), d_x[0]);
        d_kernels->project(d_x[0], m(), d_n / 2, d_result[0]);
        std::copy_n(d_result[0], d_n / 2 * group(), frame(results, 0));
    }

    void project(int b) override
    {
        d_kernels->project(input(), m(), b, d_result[0]);
        give(d_n / 2);
    }

    void hadamard() override
    {
        d_kernels->hadamard(input(), m(), d_result[0]);
        give(d_n);
    }

    void decode_first_order() override
    {
        d_kernels->decode_first_order(input(), m(), d_result[0]);
        give(d_n);
    }

    void start_votes() override
    {
        input();
        std::fill_n(d_result[0], d_n * group(), 0);
    }

    void add_votes(int b) override
    {
        d_kernels->to_lanes(frames_in(words).data(), d_n / 2, d_word[0]);
        d_kernels->vote(d_x[0], m(), b, d_word[0], d_result[0], Merge::add);
    }

    void finish_votes() override { give(d_n); }

private:
    std::array<float*, max_lanes> frames_in(Slot slot)
    {
        std::array<float*, max_lanes> frames;
        for (size_t lane = 0; lane < group(); lane++) {
            frames[lane] = frame(slot, lane);
        }
        return frames;
    }

    const float* input()
    {
        d_kernels->to_lanes(frames_in(values).data(), d_n, d_x[0]);
        return d_x[0];
    }

    void give(int length) { d_kernels->from_lanes(d_result[0], length, frames_in(results).data()); }

    int d_n;
    std::unique_ptr<LaneKernels<float>> d_kernels;
    Rows<float> d_x;
    Rows<float> d_word;
    Rows<float> d_result;
};

} // namespace

std::unique_ptr<FrameSteps> make_frame_steps(int m, const KernelFactories* kernels)
{
    // First-order decoding in lanes starts at eight values.
    if (kernels && m >= 3) {
        return std::make_unique<LaneSteps>(m, *kernels);
    }
    return std::make_unique<PlainSteps>(m);
}

} // namespace gr::reedmuller
