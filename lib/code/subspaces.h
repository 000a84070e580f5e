// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! How many (r-1)-dimensional subspaces the m index bits have, for r >= 1.
int64_t subspace_count(int m, int r);

//! IUPA projects on b below this, at every level of RM(m, r).
constexpr int unique_projections_end(int m, int r) { return 1 << (m - r + 2); }

//! A subspace, as the r - 1 projections that reach it, top level first.
using SubspacePath = std::array<uint16_t, 10>;

//! How many of the subspaces IUPA reaches through the top level's projection b.
int64_t subspaces_under(int b, int m, int r);

//! The subspace with this number, from 0, in IUPA's depth-first order.
SubspacePath subspace_path(int64_t number, int m, int r);

//! Steps to the next subspace in that order; from the last, to the first.
void advance(SubspacePath& path, int m, int r);

//! The first subspace of each of `parts` equal stretches of that order.
std::vector<SubspacePath> stretch_starts(int m, int r, int parts);

} // namespace gr::reedmuller
