// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/schedule.h"

#include "common/bits.h"
#include "decoders/lanes/iupa.h"

#include <numeric>
#include <set>

namespace gr::reedmuller {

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
    if (!plan.unique) {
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
