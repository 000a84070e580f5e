// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/iupa.h"

#include "code/subspaces.h"

namespace gr::reedmuller {
namespace {

Schedule group_schedule(const Plan& plan, const Allocation::Group& group)
{
    const int cycles = plan.allocation()->cycles();
    const int units = plan.allocation()->right_pus();
    std::vector<uint16_t> columns(group.columns.begin(), group.columns.end());
    if (!plan.options.fixed_point || units == 1) {
        const std::vector<uint16_t> right = column_range(plan.code.n() / 4, plan.code.n() / 2);
        columns.insert(columns.end(), right.begin(), right.end());
        return exact_sum(columns);
    }
    Schedule schedule = exact_sum(columns);
    schedule.tree_size = schedule.tree_weight = units;
    for (int cycle = 0; cycle < cycles; cycle++) {
        for (int unit = 0; unit < units; unit++) {
            schedule.columns.push_back(plan.allocation()->right_column(unit, cycle));
        }
    }
    return schedule;
}

int columns_end(const Plan& plan) { return unique_projections_end(plan.code.m(), plan.code.r()); }

} // namespace

Schedule iupa_top_schedule(const Plan& plan)
{
    if (const Allocation* allocation = plan.allocation()) {
        const std::vector<int> rows = allocation->rows_in_slot_order();
        return averaged(plan, { rows.begin(), rows.end() });
    }
    return averaged(plan, column_range(0, columns_end(plan)));
}

std::vector<SharedSchedule> iupa_inner_schedules(const Plan& plan)
{
    std::vector<SharedSchedule> schedules;
    if (const Allocation* allocation = plan.allocation()) {
        for (const Allocation::Group& group : allocation->groups()) {
            schedules.push_back(
                { { group.rows.begin(), group.rows.end() }, group_schedule(plan, group) });
        }
        return schedules;
    }
    for (int first = 1; first < columns_end(plan); first *= 2) {
        schedules.push_back(
            { column_range(first, 2 * first), exact_sum(column_range(first, columns_end(plan))) });
    }
    return schedules;
}

} // namespace gr::reedmuller
