// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <cstddef>
#include <string>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief Which of IUPA's projections of RM(m, 3) each group of processing units runs.
 *
 * IUPA projects twice: on a row, then on a column, each from 1 to n/2 - 1. The left columns,
 * below n/4, reach each of their subspaces from three rows, so a group needs only some of them.
 * Every group runs all the right columns, from n/4 up.
 *
 * Every Allocation is valid: the constructor checks that each subspace is run.
 */
class REEDMULLER_API Allocation
{
public:
    //! The "version" that to_json() writes.
    static constexpr int format_version = 1;
    //! The smallest m that has allocations.
    static constexpr int min_m = 5;
    //! The largest m that has allocations.
    static constexpr int max_m = 8;
    //! The longest text that from_json() reads.
    static constexpr size_t max_json_bytes = 1 << 20;

    //! The work of one second-order decoder.
    struct Group {
        //! Top-level projections, ascending. Group 0 also runs row 0, whose votes are zeros.
        std::vector<int> rows;
        //! The columns below n/4 that the group runs on all its rows, ascending.
        std::vector<int> columns;
    };

    /*!
     * \brief Throws std::invalid_argument, naming the fault, unless the groups are valid.
     *
     * \param m The code is RM(m, 3).
     * \param cycles The clock cycles that a group spends on a row, a power of two up to n/4.
     * \param groups A power of two of them, which share the rows evenly. Group 0 has one fewer.
     */
    Allocation(int m, int cycles, std::vector<Group> groups);

    /*!
     * \brief Reads what to_json() writes.
     *
     * \param text The JSON. A byte-order mark and unknown fields are passed over.
     */
    static Allocation from_json(const std::string& text);
    //! The text of an allocation file.
    std::string to_json() const;

    //! The code is RM(m(), 3).
    int m() const { return d_m; }
    //! The clock cycles that a group spends on a row: the paper's lambda.
    int cycles() const { return d_cycles; }
    //! Each group's rows and left columns.
    const std::vector<Group>& groups() const { return d_groups; }
    /*!
     * \brief The units that one group spends on its columns below n/4.
     *
     * \param group One of groups().
     */
    int left_pus(const Group& group) const;
    //! The units that each group spends on the columns from n/4 up.
    int right_pus() const { return (1 << d_m) / (4 * d_cycles); }
    //! The processing units of all groups together.
    int pus() const;

    /*!
     * \brief The n/2 rows in the order that the top divider tree averages their votes.
     *
     * The groups take turns, each with its rows ascending, and row 0 comes first. The tree rounds
     * down, so the order decides the result. The software and the generated Verilog both use it.
     */
    std::vector<int> rows_in_slot_order() const;
    /*!
     * \brief The right column that a unit projects on, in software and in the generated Verilog.
     *
     * \param unit From 0 to right_pus() - 1. It is also the slot in the group's divider tree.
     * \param cycle From 0 to cycles() - 1.
     */
    int right_column(int unit, int cycle) const { return (1 << d_m) / 4 + unit * d_cycles + cycle; }

    /*!
     * \brief Throws std::invalid_argument unless the allocation is for this code.
     *
     * \param code It must be RM(m(), 3).
     */
    void check_fits(const Code& code) const;

private:
    int d_m;
    int d_cycles;
    std::vector<Group> d_groups;
};

} // namespace gr::reedmuller
