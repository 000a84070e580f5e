// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/subspaces.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/cpa_architecture.h>

#include <algorithm>

namespace gr::reedmuller {
namespace {

bool saturates(const char* option, const std::string& mode)
{
    if (mode != "full" && mode != "saturate") {
        refuse(option, " must be 'full' or 'saturate', not '", mode, "'");
    }
    return mode == "saturate";
}

std::string mode_name(bool saturating) { return saturating ? "saturate" : "full"; }

} // namespace

CpaArchitecture::CpaArchitecture(int pus,
                                 const std::string& adder_tree,
                                 const std::string& accumulator,
                                 int output_shift)
    : d_pus(pus),
      d_adder_tree_saturates(saturates("adder_tree", adder_tree)),
      d_accumulator_saturates(saturates("accumulator", accumulator)),
      d_output_shift(output_shift)
{
    require_range("pus", pus, 1, max_pus);
    require_range("output_shift", output_shift, 0, max_output_shift);
}

std::string CpaArchitecture::adder_tree() const { return mode_name(d_adder_tree_saturates); }

std::string CpaArchitecture::accumulator() const { return mode_name(d_accumulator_saturates); }

int CpaArchitecture::accumulator_bits(int word_bits) const
{
    return d_adder_tree_saturates ? word_bits : word_bits + ceil_log2(d_pus);
}

void CpaArchitecture::check_fits(const Code& code) const
{
    const std::vector<int> counts = cpa_pu_counts(code);
    if (!std::binary_search(counts.begin(), counts.end(), d_pus)) {
        refuse("pus = ", d_pus, " does not divide the ", subspace_count(code.m(), code.r()),
               " subspaces of ", code.name(), "; use one of ", listed(counts));
    }
}

std::vector<int> cpa_pu_counts(const Code& code)
{
    if (code.r() < 2 || code.r() > code.m() - 2) {
        refuse("cpa has processing units for r from 2 to m - 2, not for ", code.name());
    }
    const int64_t subspaces = subspace_count(code.m(), code.r());
    std::vector<int> counts;
    for (int pus = 1; pus <= CpaArchitecture::max_pus; pus++) {
        if (subspaces % pus == 0) {
            counts.push_back(pus);
        }
    }
    return counts;
}

std::vector<std::vector<std::pair<int, int>>> cpa_schedule(const Code& code, int pus)
{
    if (code.r() != 3 || code.m() > 8) {
        refuse("cpa's schedule is listed for RM(m,3) with m up to 8, not ", code.name());
    }
    CpaArchitecture(pus).check_fits(code);
    std::vector<SubspacePath> paths = stretch_starts(code.m(), code.r(), pus);
    const int64_t cycles = subspace_count(code.m(), code.r()) / pus;
    std::vector<std::vector<std::pair<int, int>>> schedule(cycles);
    for (auto& cycle : schedule) {
        for (SubspacePath& path : paths) {
            cycle.emplace_back(path[0], path[1]);
            advance(path, code.m(), code.r());
        }
    }
    return schedule;
}

} // namespace gr::reedmuller
