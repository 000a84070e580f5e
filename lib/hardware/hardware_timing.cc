// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/subspaces.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/cpa_architecture.h>
#include <gnuradio/reedmuller/hardware_timing.h>

namespace gr::reedmuller {
namespace {

// Pipeline stages. The paper gives the first-order decoder 3 or 4, and its figures need 4.
constexpr int projection = 1;
constexpr int first_order = 4;
constexpr int pre_aggregation = 1;
constexpr int processing_unit = projection + first_order + pre_aggregation;
constexpr int ipa_pipeline = 20;

//! The paper says 1 or 2, depending on the units.
int adder_tree(int pus) { return pus <= 8 ? 1 : 2; }

int second_order_latency(int cycles) { return processing_unit + cycles + 1; }

//! Holds every vector that arrives while the oldest waits for pre-aggregation.
int array_depth(int64_t wait, int64_t arrival_interval)
{
    return static_cast<int>(ceil_div(wait, arrival_interval)) + 1;
}

//! `cycles` is how long a second-order decoder spends on one vector.
std::map<std::string, int> two_level_arrays(int cycles, int64_t cycles_per_frame)
{
    return { { "second_order", array_depth(projection + first_order, cycles) },
             { "third_order",
               array_depth(projection + second_order_latency(cycles), cycles_per_frame) } };
}

} // namespace

std::vector<int> ipa_pu_counts(const Code& code)
{
    if (code.r() != 3 || code.m() < 5) {
        refuse("the timing of ipa is known for RM(m,3) with m from 5, not ", code.name());
    }
    std::vector<int> counts;
    for (int64_t pus = 1; pus <= int64_t{ code.n() } * code.n() / 2; pus *= 2) {
        counts.push_back(static_cast<int>(pus));
    }
    return counts;
}

IterationTiming ipa_timing(const Code& code, int pus)
{
    const int most = ipa_pu_counts(code).back();
    if (!is_power_of_two(pus) || pus > most) {
        refuse("ipa's pus must be a power of two from 1 to ", most, ", not ", pus);
    }
    const int half = code.n() / 2;
    const int cycles_per_frame = most / pus;
    return { pus, ceil_div(pus, half), cycles_per_frame + ipa_pipeline, cycles_per_frame,
             two_level_arrays(ceil_div(half, pus), cycles_per_frame) };
}

IterationTiming iupa_timing(const Code& code, const Allocation& allocation)
{
    allocation.check_fits(code);
    const int groups = static_cast<int>(allocation.groups().size());
    const int cycles = allocation.cycles();
    const int half = code.n() / 2;
    const int latency = projection + second_order_latency(cycles) + pre_aggregation +
                        ceil_div((half - 1) * cycles, groups) + code.m();
    const int cycles_per_frame = half * cycles / groups;
    return { allocation.pus(), groups, latency, cycles_per_frame,
             two_level_arrays(cycles, cycles_per_frame) };
}

IterationTiming cpa_timing(const Code& code, int pus)
{
    CpaArchitecture(pus).check_fits(code);
    const int64_t cycles_per_frame = subspace_count(code.m(), code.r()) / pus;
    const int64_t latency = 1 + processing_unit + adder_tree(pus) + cycles_per_frame;
    return { pus, 0, latency, cycles_per_frame, { { "pre_aggregation", first_order } } };
}

} // namespace gr::reedmuller
