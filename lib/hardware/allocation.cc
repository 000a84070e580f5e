// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"
#include "common/refuse.h"
#include "hardware/allocation_shape.h"

#include <gnuradio/reedmuller/allocation.h>

#include <algorithm>
#include <set>

namespace gr::reedmuller {
namespace {

using Groups = std::vector<Allocation::Group>;

void check_rows_and_columns(int n, const Groups& groups)
{
    std::set<int> seen;
    for (size_t g = 0; g < groups.size(); g++) {
        const auto& [rows, columns] = groups[g];
        const size_t expected = n / 2 / groups.size() - (g == 0 ? 1 : 0);
        if (rows.size() != expected) {
            refuse("group ", g, " has ", rows.size(), " rows, but needs ", expected);
        }
        for (const int row : rows) {
            require_range("a row", row, 1, n / 2 - 1);
            if (!seen.insert(row).second) {
                refuse("row ", row, " is allocated twice");
            }
        }
        for (const int column : columns) {
            require_range("a left column", column, 1, n / 4 - 1);
        }
        if (const auto twice = std::adjacent_find(columns.begin(), columns.end());
            twice != columns.end()) {
            refuse("group ", g, " lists column ", *twice, " twice");
        }
    }
}

// Works from the subspaces themselves, so that it shares nothing with the search or a solver.
void check_coverage(int n, const Groups& groups)
{
    std::set<std::set<int>> run;
    for (const auto& [rows, columns] : groups) {
        for (const int row : rows) {
            for (const int column : columns) {
                const int other = coset_leader(column, row);
                run.insert({ row, other, row ^ other });
            }
        }
    }
    for (int a = 1; a < n / 2; a++) {
        for (int b = a + 1; b < n / 2; b++) {
            if (run.count({ a, b, a ^ b }) == 0) {
                refuse("the allocation is incomplete: no group runs the subspace {", a, ", ", b,
                       ", ", a ^ b, "}");
            }
        }
    }
}

} // namespace

Allocation::Allocation(int m, int cycles, std::vector<Group> groups)
    : d_m(m), d_cycles(cycles), d_groups(std::move(groups))
{
    check_allocation_shape(m, static_cast<int64_t>(d_groups.size()), cycles);
    for (auto& [rows, columns] : d_groups) {
        std::sort(rows.begin(), rows.end());
        std::sort(columns.begin(), columns.end());
    }
    check_rows_and_columns(1 << m, d_groups);
    check_coverage(1 << m, d_groups);
}

int Allocation::left_pus(const Group& group) const
{
    return ceil_div(static_cast<int>(group.columns.size()), d_cycles);
}

int Allocation::pus() const
{
    int total = 0;
    for (const Group& group : d_groups) {
        total += left_pus(group) + right_pus();
    }
    return total;
}

std::vector<int> Allocation::rows_in_slot_order() const
{
    std::vector<int> rows;
    for (size_t turn = 0; turn < d_groups.back().rows.size(); turn++) {
        rows.push_back(turn == 0 ? 0 : d_groups.front().rows[turn - 1]);
        for (size_t g = 1; g < d_groups.size(); g++) {
            rows.push_back(d_groups[g].rows[turn]);
        }
    }
    return rows;
}

void Allocation::check_fits(const Code& code) const
{
    if (code.m() != d_m || code.r() != 3) {
        refuse("the allocation is for RM(", d_m, ",3), not ", code.name());
    }
}

} // namespace gr::reedmuller
