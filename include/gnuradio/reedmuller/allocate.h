// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/allocation.h>
#include <gnuradio/reedmuller/api.h>

#include <cstdint>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief The paper's matrix R: which subspace each pair of IUPA's projections reaches.
 *
 * Entry [b - 1][k - 1] is the subspace of row b and column k, for b and k from 1 to n/2 - 1.
 * Subspaces are numbered from 1 in order of first appearance.
 *
 * \param m The code is RM(m, 3), with m from 5 to 8.
 */
REEDMULLER_API std::vector<std::vector<int>> redundancy_matrix(int m);

/*!
 * \brief A count of processing units that no allocation gets below, though none may reach it.
 *
 * It rests on two counts: every left column must run in some group, and one unit covers at most
 * `cycles` subspaces in each of its group's rows.
 *
 * \param m The code is RM(m, 3), with m from 5 to 8.
 * \param groups Second-order decoders, a power of two from 2 to n/2.
 * \param cycles The clock cycles that each spends on a row, a power of two up to n/4.
 */
REEDMULLER_API int pus_lower_bound(int m, int groups, int cycles);

/*!
 * \brief Searches for an allocation of RM(m, 3) with few processing units.
 *
 * Simulated annealing takes off one unit at a time, until it reaches pus_lower_bound() or has
 * done a fixed amount of work. It uses only integers, so the arguments alone decide the result.
 *
 * \param m The code is RM(m, 3), with m from 5 to 8.
 * \param groups Second-order decoders, a power of two from 2 to n/2.
 * \param cycles The clock cycles that each spends on a row, a power of two up to n/4.
 * \param seed Chooses the search's random moves.
 */
REEDMULLER_API Allocation allocate(int m, int groups, int cycles, uint64_t seed = 1);

/*!
 * \brief What allocate() gives for n/8 cycles, n/16 and so on, in the time of one search.
 *
 * \param m The code is RM(m, 3), with m from 5 to 8.
 * \param groups Second-order decoders, a power of two from 2 to n/2.
 * \param fewest_cycles The cycles of the last allocation, a power of two up to n/4.
 * \param seed Chooses the search's random moves.
 */
REEDMULLER_API std::vector<Allocation>
allocate_series(int m, int groups, int fewest_cycles, uint64_t seed = 1);

} // namespace gr::reedmuller
