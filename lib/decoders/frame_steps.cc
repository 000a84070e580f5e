// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/frame_steps.h"

#include "common/bits.h"
#include "decoders/reference/reference.h"
#include "kernels/lane_kernels.h"

#include <array>

namespace gr::reedmuller {
namespace {

class PlainSteps final : public FrameSteps
{
public:
    PlainSteps(int m, int depth) : FrameSteps(m, 1), d_depth(depth) {}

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

    void add_votes(const int* chain, const float* weights) override
    {
        const reference::Values votes = votes_on(input(), chain, d_depth);
        for (size_t z = 0; z < votes.size(); z++) {
            d_sums[z] += (weights ? *weights : 1) * votes[z];
        }
    }

    void finish_votes() override { give(d_sums); }

private:
    //! The rest of a position's coset is its partner, and what the next level has without their
    //! pair.
    reference::Values votes_on(const reference::Values& x, const int* chain, int depth)
    {
        const int b = *chain;
        if (depth == 1) {
            const float* word = frame(words, 0);
            return reference::votes_of(x, b,
                                       reference::hard_decision({ word, word + x.size() / 2 }));
        }
        const reference::Values pairs = votes_on(reference::project(x, b), chain + 1, depth - 1);
        reference::Values votes(x.size());
        for (int t = 0; t < static_cast<int>(pairs.size()); t++) {
            const int z = coset_leader(t, b);
            votes[z] = reference::min_sum(x[z ^ b], pairs[t]);
            votes[z ^ b] = reference::min_sum(x[z], pairs[t]);
        }
        return votes;
    }

    reference::Values input() { return { frame(values, 0), frame(values, 0) + (1 << m()) }; }
    void give(const reference::Values& x) { std::copy(x.begin(), x.end(), frame(results, 0)); }

    int d_depth;
    reference::Values d_sums;
};

class LaneSteps final : public FrameSteps
{
public:
    LaneSteps(int m, int depth, const KernelFactories& factories)
        : FrameSteps(m, factories.float_lanes),
          d_n(1 << m),
          d_depth(depth),
          d_kernels(factories.floats(m)),
          d_x(d_kernels->make_rows(d_n)),
          d_word(d_kernels->make_rows(d_n / 2)),
          d_result(d_kernels->make_rows(d_n)),
          d_projected(d_kernels->make_rows(d_n)),
          d_returned(d_kernels->make_rows(2 * d_n))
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

    void add_votes(const int* chain, const float* weights) override
    {
        d_kernels->to_lanes(frames_in(words).data(), d_n >> d_depth, d_word[0]);
        if (!weights) {
            merge_votes(0, d_x[0], chain, d_result[0], Merge::add);
            return;
        }
        merge_votes(0, d_x[0], chain, d_returned[d_n], Merge::store);
        // Not multiply_add(), which only some back ends fuse, so that all of them round alike.
        const size_t lanes = group();
        for (int z = 0; z < d_n; z++) {
            const float* votes = d_returned[d_n + z];
            float* sums = d_result[z];
            for (size_t lane = 0; lane < lanes; lane++) {
                sums[lane] += weights[lane] * votes[lane];
            }
        }
    }

    void finish_votes() override { give(d_n); }

private:
    //! As PlainSteps::votes_on(), for the values x at one level of the chain.
    void merge_votes(int level, const float* x, const int* chain, float* votes, Merge how)
    {
        if (level == d_depth - 1) {
            d_kernels->vote(x, m() - level, chain[level], d_word[0], votes, how);
            return;
        }
        const int next = d_n >> (level + 1);
        d_kernels->project(x, m() - level, chain[level], d_projected[next]);
        merge_votes(level + 1, d_projected[next], chain, d_returned[next], Merge::store);
        d_kernels->vote_min_sum(x, m() - level, chain[level], d_returned[next], 1, votes, how);
    }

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
    int d_depth;
    std::unique_ptr<LaneKernels<float>> d_kernels;
    Rows<float> d_x;
    Rows<float> d_word;
    Rows<float> d_result;
    //! A chain's values on its way down, and its votes on the way up. Level l starts at row n /
    //! 2^l.
    Rows<float> d_projected;
    Rows<float> d_returned;
};

} // namespace

std::unique_ptr<FrameSteps> make_frame_steps(int m, int depth, const KernelFactories* kernels)
{
    // The kernels take vectors of eight values or more, also at the end of a chain.
    if (kernels && m - (depth - 1) >= 3) {
        return std::make_unique<LaneSteps>(m, depth, *kernels);
    }
    return std::make_unique<PlainSteps>(m, depth);
}

} // namespace gr::reedmuller
