// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/allocation.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief The size and pace of one iteration of the paper's pipelined decoders.
 *
 * A chip has a copy of this hardware for each iteration, so iterations add latency and leave
 * the throughput as it is.
 */
struct IterationTiming {
    //! Processing units, each a projection, a first-order decoder and a pre-aggregation.
    int pus;
    //! Groups of units that share a projected vector. 0 for CPA, which has none.
    int second_order_decoders;
    //! Clock cycles from a frame entering to its result leaving.
    int64_t latency_cycles;
    //! Clock cycles from one frame entering to the next.
    int64_t cycles_per_frame;
    //! In vectors: "second_order" and "third_order", or CPA's "pre_aggregation".
    std::map<std::string, int> register_array_depths;
};

/*!
 * \brief The timing of IPA. The paper has no equation for its latency, so that is a fit.
 *
 * \param code A third-order code with m from 5.
 * \param pus One of ipa_pu_counts().
 */
REEDMULLER_API IterationTiming ipa_timing(const Code& code, int pus);

/*!
 * \brief The timing of IUPA, by the paper's equations.
 *
 * \param code The third-order code that the allocation is for.
 * \param allocation It sets the groups, their cycles and the units.
 */
REEDMULLER_API IterationTiming iupa_timing(const Code& code, const Allocation& allocation);

/*!
 * \brief The timing of CPA, by the paper's equations.
 *
 * \param code Its order must be from 2 to m - 2.
 * \param pus One of cpa_pu_counts().
 */
REEDMULLER_API IterationTiming cpa_timing(const Code& code, int pus);

/*!
 * \brief The unit counts of IPA, ascending: the powers of two up to n * n / 2.
 *
 * \param code A third-order code with m from 5.
 */
REEDMULLER_API std::vector<int> ipa_pu_counts(const Code& code);

} // namespace gr::reedmuller
