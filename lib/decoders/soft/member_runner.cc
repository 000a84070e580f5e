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
          d_pass(code, *d_kernels),
          d_correlations(d_kernels->make_rows(1))
    {
    }

    size_t lanes() const override { return d_kernels->lanes(); }

    void run(const float* rows, const Permutation& map, uint64_t* words) override
    {
        d_pass.decode_member(rows, rows, map, d_correlations[0], words);
    }

private:
    const std::unique_ptr<LaneKernels<float>> d_kernels;
    RecursivePass<float> d_pass;
    Rows<float> d_correlations;
};

class PlainRunner final : public MemberRunner
{
public:
    explicit PlainRunner(Code code) : d_code(std::move(code)) {}

    size_t lanes() const override { return 1; }

    void run(const float* rows, const Permutation& map, uint64_t* words) override
    {
        const reference::Values frame(rows, rows + d_code.n());
        d_code.packed().pack(reference::decode_member(frame, d_code.r(), map.image).data(), words);
    }

private:
    const Code d_code;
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
