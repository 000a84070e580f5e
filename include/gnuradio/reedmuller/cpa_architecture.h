// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <string>
#include <utility>
#include <vector>

namespace gr::reedmuller {

//! How a CPA chip adds its votes: `pus` per cycle, by an adder tree into an accumulator.
class REEDMULLER_API CpaArchitecture
{
public:
    //! The most processing units.
    static constexpr int max_pus = 65536;
    //! The largest output shift.
    static constexpr int max_output_shift = 30;

    /*!
     * \brief Throws std::invalid_argument on a value out of range. The defaults are the paper's.
     *
     * \param pus Processing units. The count must divide the code's subspaces.
     * \param adder_tree "full" adds a cycle's votes exactly; "saturate" then clamps them to a word.
     * \param accumulator "full" adds the cycles exactly; "saturate" clamps after each, to
     * accumulator_bits().
     * \param output_shift The total is shifted right by this many bits, then clamped to a word.
     */
    explicit CpaArchitecture(int pus = 7,
                             const std::string& adder_tree = "full",
                             const std::string& accumulator = "saturate",
                             int output_shift = 0);

    //! The number of processing units.
    int pus() const { return d_pus; }
    //! "full" or "saturate".
    std::string adder_tree() const;
    //! "full" or "saturate".
    std::string accumulator() const;
    //! Whether adder_tree() is "saturate".
    bool adder_tree_saturates() const { return d_adder_tree_saturates; }
    //! Whether accumulator() is "saturate".
    bool accumulator_saturates() const { return d_accumulator_saturates; }
    //! The bits that the total is shifted right by.
    int output_shift() const { return d_output_shift; }

    /*!
     * \brief The width of a saturating accumulator, which is that of the adder tree's output.
     *
     * \param word_bits The width of a vote.
     */
    int accumulator_bits(int word_bits) const;

    /*!
     * \brief Throws, listing the counts that do, unless pus() divides the code's subspaces.
     *
     * \param code The code to be decoded.
     */
    void check_fits(const Code& code) const;

private:
    int d_pus;
    bool d_adder_tree_saturates;
    bool d_accumulator_saturates;
    int d_output_shift;
};

/*!
 * \brief The unit counts that divide the code's subspaces, ascending.
 *
 * \param code Its order must be from 2 to m - 2.
 */
REEDMULLER_API std::vector<int> cpa_pu_counts(const Code& code);

/*!
 * \brief Which subspace each unit of a CPA chip takes in each cycle, as the decoders walk them.
 *
 * Entry [cycle][unit] is the two projections, first the row and then the column, that reach it.
 *
 * \param code A third-order code with m up to 8.
 * \param pus One of cpa_pu_counts().
 */
REEDMULLER_API std::vector<std::vector<std::pair<int, int>>> cpa_schedule(const Code& code,
                                                                          int pus);

} // namespace gr::reedmuller
