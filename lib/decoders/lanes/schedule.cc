// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/schedule.h"

#include "code/subspaces.h"
#include "common/bits.h"
#include "decoders/lanes/iupa.h"

#include <map>
#include <numeric>
#include <set>

namespace gr::reedmuller {
namespace {

//! Any number of projections may be chosen, and a tree with empty slots would shrink the words.
Schedule exact_average(const Plan& plan, const std::vector<int>& chosen)
{
    Schedule schedule = exact_sum({ chosen.begin(), chosen.end() });
    if (plan.options.fixed_point) {
        schedule.shift = 0;
        schedule.divisor = schedule.summed;
    }
    return schedule;
}

} // namespace

std::vector<uint16_t> column_range(int first, int end)
{
    std::vector<uint16_t> columns(end - first);
    std::iota(columns.begin(), columns.end(), first);
    return columns;
}

Schedule exact_sum(std::vector<uint16_t> columns)
{
    Schedule schedule;
    schedule.summed = static_cast<int>(columns.size());
    schedule.shift = ceil_log2(columns.size());
    schedule.columns = std::move(columns);
    return schedule;
}

Schedule averaged(const Plan& plan, std::vector<uint16_t> columns)
{
    if (!plan.options.fixed_point) {
        return exact_sum(std::move(columns));
    }
    Schedule schedule;
    schedule.tree_size = static_cast<int>(columns.size());
    schedule.columns = std::move(columns);
    return schedule;
}

LevelSchedules::LevelSchedules(const Plan& plan, int depth) : d_by_parent(plan.code.n())
{
    const std::vector<int>* chosen = plan.chosen_projections();
    if (chosen && plan.method == Method::collapsed) {
        list_chosen_subspaces(plan, depth);
    } else if (chosen && depth == 0) {
        d_schedules.push_back(exact_average(plan, *chosen));
    } else if (!plan.unique) {
        d_schedules.push_back(averaged(plan, column_range(0, plan.code.n() >> depth)));
    } else if (depth == 0) {
        d_schedules.push_back(iupa_top_schedule(plan));
    } else {
        for (SharedSchedule& shared : iupa_inner_schedules(plan)) {
            for (const int parent : shared.parents) {
                d_by_parent[parent] = d_schedules.size();
            }
            d_schedules.push_back(std::move(shared.schedule));
        }
    }
}

void LevelSchedules::list_chosen_subspaces(const Plan& plan, int depth)
{
    std::map<uint16_t, std::vector<uint16_t>> columns_under;
    for (const int number : *plan.chosen_projections()) {
        const SubspacePath path = subspace_path(number, plan.code.m(), plan.code.r());
        columns_under[path[0]].push_back(path[1]);
    }
    std::vector<uint16_t> parents = { 0 };
    for (const auto& [parent, columns] : columns_under) {
        parents.push_back(parent);
        if (depth > 0) {
            d_by_parent[parent] = d_schedules.size();
            d_schedules.push_back(exact_sum(columns));
        }
    }
    if (depth == 0) {
        d_schedules.push_back(exact_sum(parents));
    }
}

Schedule covering(const std::vector<const Schedule*>& schedules)
{
    std::set<uint16_t> summed;
    for (const Schedule* schedule : schedules) {
        summed.insert(schedule->columns.begin(), schedule->columns.begin() + schedule->summed);
    }
    Schedule all = *schedules.front();
    all.columns.erase(all.columns.begin(), all.columns.begin() + all.summed);
    all.columns.insert(all.columns.begin(), summed.begin(), summed.end());
    all.summed = static_cast<int>(summed.size());
    return all;
}

} // namespace gr::reedmuller
