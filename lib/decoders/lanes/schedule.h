// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/plan.h"

#include <vector>

namespace gr::reedmuller {

//! The projections of one level of a projection decoder, and how their votes are added.
struct Schedule {
    //! Column 0, which only ever comes first, is the dummy: its votes are zeros.
    std::vector<uint16_t> columns;
    //! The first so many columns are summed exactly. The rest fill divider trees in order.
    int summed = 0;
    int tree_size = 0;

    //! What each tree's average counts for in the sum.
    int tree_weight = 1;
    //! The right shift that turns the sum into an average.
    int shift = 0;
    //! What a sum of whole numbers is divided by before that shift, rounding down.
    int divisor = 1;
};

//! The columns from `first` to `end` - 1.
std::vector<uint16_t> column_range(int first, int end);

Schedule exact_sum(std::vector<uint16_t> columns);

//! One divider tree over 2^j columns. Floating point rounds nothing, so sums them instead.
Schedule averaged(const Plan& plan, std::vector<uint16_t> columns);

//! The schedules of one level.
class LevelSchedules
{
public:
    //! The top level has depth 0.
    LevelSchedules(const Plan& plan, int depth);

    //! The schedule under the projection `parent`; 0 at the top level.
    const Schedule& under(int parent) const { return d_schedules[d_by_parent[parent]]; }
    const std::vector<Schedule>& all() const { return d_schedules; }

private:
    //! CPA at order 3: the parents of its chosen subspaces, or below those their columns.
    void list_chosen_subspaces(const Plan& plan, int depth);

    std::vector<Schedule> d_schedules;
    std::vector<uint16_t> d_by_parent;
};

//! One schedule that covers those given, which may differ only in their summed columns.
Schedule covering(const std::vector<const Schedule*>& schedules);

} // namespace gr::reedmuller
