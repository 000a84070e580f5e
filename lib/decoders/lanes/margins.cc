// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/margins.h"

#include "common/bits.h"
#include "decoders/lanes/schedule.h"

#include <algorithm>
#include <map>

namespace gr::reedmuller {
namespace {

int votes_in(const Schedule& schedule)
{
    return static_cast<int>(schedule.columns.size()) - (schedule.columns.front() == 0 ? 1 : 0);
}

//! The sum of votes that one unit of the schedule's total stands for.
int unit_of(const Schedule& schedule)
{
    return std::max(1, schedule.tree_size / schedule.tree_weight);
}

//! Votes whose sum is above this have an average of at least `wanted`. Each level of a divider tree
//! loses at most a half.
int margin_for(const Schedule& schedule, int wanted)
{
    const int in_trees = static_cast<int>(schedule.columns.size()) - schedule.summed;
    const int lost = in_trees * ceil_log2(schedule.tree_size) / 2;
    return lost + ((wanted << schedule.shift) - 1) * unit_of(schedule);
}

//! Votes that are all at least this have an average of at least `wanted`.
int least_vote_for(const Schedule& schedule, int wanted)
{
    return ceil_div((wanted << schedule.shift) * unit_of(schedule), votes_in(schedule));
}

/*!
 * The least y from which so many iterations of a level decide for the guess, if the levels below do
 * so from `enough_below`. The last may end on zeros, which come only where the guess has bit 0.
 */
int least_start(const Plan& plan, const Schedule& schedule, int iterations, int enough_below)
{
    int least = 0;
    for (int i = 0; i < iterations; i++) {
        // No frame has more than the limit, so the numbers need grow no further.
        least = std::clamp(least_vote_for(schedule, least), enough_below, plan.limit() + 1);
    }
    return least;
}

//! What the levels below the top need in fixed point.
struct InnerNeeds {
    //! For each count of votes, what their sum must exceed.
    std::map<int, int> sums;
    //! The levels also decide for the guess if every y is at least this.
    int enough = 1;
};

InnerNeeds inner_needs(const Plan& plan)
{
    const int iterations = plan.inner_iterations ? plan.iterations() : 1;
    InnerNeeds needs;
    for (int depth = plan.code.r() - 2; depth > 0; depth--) {
        const LevelSchedules level(plan, depth);
        const int below = needs.enough;
        for (const Schedule& schedule : level.all()) {
            needs.enough = std::max(needs.enough, least_start(plan, schedule, iterations, below));
            const int count = votes_in(schedule);
            const int margin =
                margin_for(schedule, least_start(plan, schedule, iterations - 1, below));
            // If the d smallest whole numbers add up to 1 or more, each of the others is 1 or more.
            if (margin > count - plan.code.d()) {
                needs.sums[count] = std::max(needs.sums[count], margin);
            }
        }
    }
    return needs;
}

Margins final_margins_of_cpa(const Plan& plan, int iterations)
{
    const Code& code = plan.code;
    const CpaArchitecture* adders = plan.cpa_architecture();
    // Then 2 d of the subspaces meet only in 0, which bounds the mean vote from below.
    if (!adders && !plan.chosen_projections() && code.m() >= 2 * (code.r() - 1)) {
        return {};
    }
    // Positive values give positive votes, whose sum only a chip's shift can round down to 0.
    const bool may_fade = adders && adders->output_shift() > 0 && iterations > 1;
    return { { code.n(), 1, may_fade ? plan.limit() : 0 } };
}

//! Their votes are added exactly, so that nothing fades.
Margins final_margins_of_chosen(const Plan& plan, int votes, int iterations)
{
    // A later iteration needs every y to be enough for the inner levels, which may round down.
    const int wanted = plan.options.fixed_point && iterations > 1 ? inner_needs(plan).enough : 0;
    // Any d of the y add up to more than zero, and in whole numbers each further one adds 1 or
    // more.
    const int above = std::max(0, wanted * votes - 1);
    if (above <= votes - plan.code.d()) {
        return {};
    }
    return { { plan.code.n(), votes, above } };
}

} // namespace

Margins sure_margins(const Plan& plan)
{
    const int n = plan.code.n();
    Margins margins = { { n, plan.code.d(), 0 } };
    if (plan.method == Method::projection && plan.options.fixed_point) {
        for (const auto& [count, above] : inner_needs(plan).sums) {
            margins.push_back({ n, count, above });
        }
    }
    return margins;
}

int least_lasting_word(const Plan& plan)
{
    const int enough = inner_needs(plan).enough;
    return plan.chosen_projections()
               ? enough
               : least_start(plan, LevelSchedules(plan, 0).under(0), plan.iterations(), enough);
}

Margins final_margins(const Plan& plan, int iterations)
{
    if (plan.method == Method::collapsed) {
        return final_margins_of_cpa(plan, iterations);
    }
    if (const std::vector<int>* chosen = plan.chosen_projections()) {
        return final_margins_of_chosen(plan, static_cast<int>(chosen->size()), iterations);
    }
    if (!plan.options.fixed_point) {
        return {};
    }
    // The top level's columns are the numbers below a power of two, so a position's votes come from
    // the rest of its block.
    const Schedule top = LevelSchedules(plan, 0).under(0);
    const int wanted = least_start(plan, top, iterations - 1, inner_needs(plan).enough);
    return { { static_cast<int>(top.columns.size()), votes_in(top), margin_for(top, wanted) } };
}

} // namespace gr::reedmuller
