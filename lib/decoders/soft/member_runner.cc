// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/soft/member_runner.h"

#include "code/packed_code.h"
#include "decoders/lanes/recursive.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller {
namespace {

class LaneRunner final : public MemberRunner
{
public:
    LaneRunner(const Code& code, std::unique_ptr<LaneKernels<float>> kernels)
        : d_kernels(std::move(kernels)),
          d_n(code.n()),
          d_pass(code, *d_kernels),
          d_rows(d_kernels->make_rows(d_n)),
          d_permuted(d_kernels->make_rows(d_n)),
          d_word(d_kernels->make_rows(d_n)),
          d_correlations(d_kernels->make_rows(1))
    {
    }

    size_t lanes() const override { return d_kernels->lanes(); }

    void load(const float* frames) override
    {
        std::array<const float*, max_lanes> starts;
        for (size_t lane = 0; lane < lanes(); lane++) {
            starts[lane] = frames + lane * d_n;
        }
        d_kernels->to_lanes(starts.data(), d_n, d_rows[0]);
    }

    void run(const Permutation& map, uint64_t* words) override
    {
        d_kernels->permute(d_rows[0], d_n, map.source, d_permuted[0]);
        d_pass.decode(d_permuted[0], d_word[0]);
        d_kernels->score(d_rows[0], d_n, map.image, d_word[0], d_correlations[0], words);
    }

private:
    const std::unique_ptr<LaneKernels<float>> d_kernels;
    const int d_n;
    RecursivePass<float> d_pass;
    Rows<float> d_rows;
    Rows<float> d_permuted;
    Rows<float> d_word;
    Rows<float> d_correlations;
};

class PlainRunner final : public MemberRunner
{
public:
    explicit PlainRunner(Code code) : d_code(std::move(code)) {}

    size_t lanes() const override { return 1; }

    void load(const float* frames) override { d_frame.assign(frames, frames + d_code.n()); }

    void run(const Permutation& map, uint64_t* words) override
    {
        d_code.packed().pack(reference::decode_member(d_frame, d_code.r(), map.image).data(),
                             words);
    }

private:
    const Code d_code;
    reference::Values d_frame;
};

} // namespace

std::unique_ptr<MemberRunner> make_member_runner(const Code& code, const KernelFactories* kernels)
{
    if (kernels) {
        return std::make_unique<LaneRunner>(code, kernels->floats(code.m()));
    }
    return std::make_unique<PlainRunner>(code);
}

} // namespace gr::reedmuller
