// SPDX-License-Identifier: GPL-3.0-or-later
//
// Iterative unique projection-aggregation (IUPA), section II-E of the paper. IPA reaches each
// first-order projection by several routes, and IUPA takes one: under the parent b, only the
// columns from 2^floor(log2 b) to 2^(m-r+2) - 1 (equation (9)). With an allocation (section III),
// each group of rows runs the columns that the hardware would.
//
// This file chooses those columns. The decoder of ipa.h runs them.
#pragma once

#include "decoders/lanes/schedule.h"

namespace gr::reedmuller {

struct SharedSchedule {
    //! The projections of the level above that it serves.
    std::vector<uint16_t> parents;
    Schedule schedule;
};

Schedule iupa_top_schedule(const Plan& plan);

//! The same at every level below the top.
std::vector<SharedSchedule> iupa_inner_schedules(const Plan& plan);

} // namespace gr::reedmuller
