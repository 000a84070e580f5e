// SPDX-License-Identifier: GPL-3.0-or-later
//
// CPA in plain loops, as equation (7) states it. lanes/cpa.h describes it.
#include "code/subspaces.h"
#include "common/bits.h"
#include "decoders/reference/reference.h"

#include <limits>

namespace gr::reedmuller::reference {
namespace {

using Cosets = std::vector<std::vector<int>>;

constexpr double unbounded = std::numeric_limits<double>::infinity();

Cosets cosets_of(const SubspacePath& path, const Code& code)
{
    Cosets cosets(code.n());
    for (int z = 0; z < code.n(); z++) {
        cosets[z] = { z };
    }
    for (int level = 0; level < code.r() - 1; level++) {
        const int b = path[level];
        Cosets joined;
        for (int t = 0; t < static_cast<int>(cosets.size() / 2); t++) {
            std::vector<int>& coset = joined.emplace_back(cosets[coset_leader(t, b)]);
            const std::vector<int>& partner = cosets[coset_leader(t, b) ^ b];
            coset.insert(coset.end(), partner.begin(), partner.end());
        }
        cosets = joined;
    }
    return cosets;
}

double min_sum_except(const Values& x, const std::vector<int>& coset, int left_out)
{
    double value = unbounded;
    for (const int z : coset) {
        value = z == left_out ? value : min_sum(value, x[z]);
    }
    return value;
}

Values subspace_votes(const Values& x, const Cosets& cosets, int number, const Observer& observer)
{
    Values projected;
    for (const auto& coset : cosets) {
        projected.push_back(min_sum_except(x, coset, -1));
    }
    const Bits decoded = decode_first_order(projected);
    Values votes(x.size());
    for (size_t t = 0; t < cosets.size(); t++) {
        for (const int z : cosets[t]) {
            votes[z] = (1 - 2 * decoded[t]) * min_sum_except(x, cosets[t], z);
        }
    }
    if (observer) {
        observer(number, projected, decoded, votes);
    }
    return votes;
}

} // namespace

Values cpa_iteration(const Plan& plan, const Values& x, const Observer& observer)
{
    const Code& code = plan.code;
    const CpaArchitecture exact(1, "full", "full");
    const CpaArchitecture& adders = plan.cpa_architecture() ? *plan.cpa_architecture() : exact;
    const double limit = plan.limit();
    const double tree_limit = adders.adder_tree_saturates() ? limit : unbounded;
    const double sum_limit =
        adders.accumulator_saturates()
            ? (1 << (adders.accumulator_bits(plan.options.fixed_point->bits()) - 1)) - 1
            : unbounded;

    Values sum(x.size());
    const std::vector<int>* chosen = plan.chosen_projections();
    const size_t cycles =
        chosen ? chosen->size() : subspace_count(code.m(), code.r()) / adders.pus();
    for (size_t cycle = 0; cycle < cycles; cycle++) {
        Values tree(x.size());
        for (int unit = 0; unit < adders.pus(); unit++) {
            const int number = chosen ? (*chosen)[cycle] : static_cast<int>(unit * cycles + cycle);
            const SubspacePath path = subspace_path(number, code.m(), code.r());
            const Values votes = subspace_votes(x, cosets_of(path, code), number, observer);
            std::transform(tree.begin(), tree.end(), votes.begin(), tree.begin(), std::plus<>());
        }
        for (size_t z = 0; z < x.size(); z++) {
            sum[z] = std::clamp(sum[z] + std::clamp(tree[z], -tree_limit, tree_limit), -sum_limit,
                                sum_limit);
        }
    }
    for (double& value : sum) {
        value = std::ldexp(value, -plan.cpa_shift());
        value = plan.options.fixed_point ? std::clamp(std::floor(value), -limit, limit) : value;
    }
    return sum;
}

} // namespace gr::reedmuller::reference
