// SPDX-License-Identifier: GPL-3.0-or-later
//
// IPA, IUPA, RPA and RUPA in plain loops: the votes of equation (6), averaged as in equation (5),
// over every projection or over IUPA's of equation (9). lanes/ipa.h and lanes/iupa.h describe them.
#include "code/subspaces.h"
#include "common/bits.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller::reference {
namespace {

void add(Values& sum, const Values& x, double weight = 1)
{
    for (size_t z = 0; z < sum.size(); z++) {
        sum[z] += weight * x[z];
    }
}

class Iteration
{
public:
    Iteration(const Plan& plan, bool early_stop, const Observer& observer)
        : d_plan(plan), d_early_stop(early_stop), d_observer(observer)
    {
    }

    //! One iteration at order r, under the projection `parent`; 0 at the top level.
    Values run(const Values& x, int r, int parent) const
    {
        if (const Allocation* allocation = d_plan.allocation()) {
            return parent == 0 ? allocated_top(*allocation, x)
                               : allocated_row(*allocation, x, parent);
        }
        if (const std::vector<int>* chosen = d_plan.chosen_projections(); chosen && parent == 0) {
            return chosen_top(*chosen, x, r);
        }
        const int end = d_plan.unique ? unique_projections_end(d_plan.code.m(), d_plan.code.r())
                                      : static_cast<int>(x.size());
        if (!d_plan.unique || parent == 0) {
            std::vector<Values> slots;
            slots.reserve(end);
            for (int b = 0; b < end; b++) {
                slots.push_back(vote(x, r, b));
            }
            return divider_tree(slots);
        }
        const int first = 1 << floor_log2(parent);
        Values sum(x.size());
        for (int b = first; b < end; b++) {
            add(sum, vote(x, r, b));
        }
        return shifted(sum, ceil_log2(end - first));
    }

private:
    Values shifted(Values x, int shift) const
    {
        for (double& value : x) {
            value /= 1 << shift;
            value = d_plan.options.fixed_point ? std::floor(value) : value;
        }
        return x;
    }

    Values divider_tree(std::vector<Values> slots) const
    {
        for (size_t count = slots.size(); count > 1; count /= 2) {
            for (size_t i = 0; i < count / 2; i++) {
                add(slots[2 * i], slots[2 * i + 1]);
                slots[i] = shifted(slots[2 * i], 1);
            }
        }
        return slots[0];
    }

    Bits decode_inner(Values x, int r, int parent) const
    {
        if (r == 1) {
            return decode_first_order(x);
        }
        if (!d_plan.inner_iterations) {
            return hard_decision(run(x, r, parent));
        }
        for (int i = 0; i < d_plan.iterations(); i++) {
            if (d_early_stop && is_codeword(hard_decision(x), r)) {
                break;
            }
            x = run(x, r, parent);
        }
        return hard_decision(x);
    }

    //! Projection b's votes; zeros for the dummy b = 0.
    Values vote(const Values& x, int r, int b) const
    {
        if (b == 0) {
            return Values(x.size());
        }
        const Values projected = project(x, b);
        const Bits decoded = decode_inner(projected, r - 1, b);
        Values votes = votes_of(x, b, decoded);
        if (d_observer && r == d_plan.code.r()) {
            d_observer(b, projected, decoded, votes);
        }
        return votes;
    }

    Values chosen_top(const std::vector<int>& chosen, const Values& x, int r) const
    {
        Values sum(x.size());
        for (const int b : chosen) {
            add(sum, vote(x, r, b));
        }
        if (!d_plan.options.fixed_point) {
            return shifted(sum, ceil_log2(chosen.size()));
        }
        for (double& value : sum) {
            value = std::floor(value / static_cast<double>(chosen.size()));
        }
        return sum;
    }

    Values allocated_top(const Allocation& allocation, const Values& x) const
    {
        const auto& groups = allocation.groups();
        std::vector<Values> slots = { vote(x, 3, 0) };
        for (size_t slot = 1; slot < x.size() / 2; slot++) {
            const size_t g = slot % groups.size();
            const size_t t = slot / groups.size();
            slots.push_back(vote(x, 3, groups[g].rows[g == 0 ? t - 1 : t]));
        }
        return divider_tree(slots);
    }

    Values allocated_row(const Allocation& allocation, const Values& x, int row) const
    {
        Values sum(x.size());
        for (const auto& [rows, columns] : allocation.groups()) {
            if (std::binary_search(rows.begin(), rows.end(), row)) {
                for (const int column : columns) {
                    add(sum, vote(x, 2, column));
                }
            }
        }
        const int units = allocation.right_pus();
        for (int cycle = 0; cycle < allocation.cycles(); cycle++) {
            std::vector<Values> slots;
            slots.reserve(units);
            for (int unit = 0; unit < units; unit++) {
                slots.push_back(
                    vote(x, 2, d_plan.code.n() / 4 + unit * allocation.cycles() + cycle));
            }
            add(sum, divider_tree(slots), units);
        }
        return sum;
    }

    const Plan& d_plan;
    bool d_early_stop;
    const Observer& d_observer;
};

} // namespace

Values ipa_iteration(const Plan& plan, const Values& x, bool early_stop, const Observer& observer)
{
    return Iteration(plan, early_stop, observer).run(x, plan.code.r(), 0);
}

} // namespace gr::reedmuller::reference
