// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/member_permutations.h"

#include <memory>

namespace gr::reedmuller {

struct KernelFactories;

//! Runs single members of the ensemble, on one frame for each lane.
class MemberRunner
{
public:
    virtual ~MemberRunner() = default;
    virtual size_t lanes() const = 0;
    //! Writes the word that the member with this map finds in each lane of `rows`, packed.
    virtual void run(const float* rows, const Permutation& map, uint64_t* words) = 0;
};

//! Without kernels, it has one lane and plain loops.
std::unique_ptr<MemberRunner> make_member_runner(const Code& code, const KernelFactories* kernels);

} // namespace gr::reedmuller
