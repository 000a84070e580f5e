// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! An implementation, which each engine has once. Several algorithms may share one.
enum class Method {
    //! IPA, IUPA, RPA and RUPA.
    projection,
    //! CPA.
    collapsed,
    //! Also the optimal decoder of orders 0, 1, m - 1 and m, where the recursion ends.
    recursive,
    reed,
    ensemble,
};

//! A row of the table: what users see of an algorithm, and how the engines run it.
struct TableEntry {
    Algorithm algorithm;
    Method method;
    //! Each subspace is reached once (IUPA, RUPA, CPA).
    bool unique;
    //! Inner levels iterate too (RPA, RUPA).
    bool inner_iterations;
};

const std::vector<TableEntry>& algorithm_table();

//! Throws if the table lacks the name.
const TableEntry& table_entry(const std::string& name);

//! The name in `options`. This is the one rule for what is meant where they have none.
std::string algorithm_asked_for(const DecoderOptions& options, const Code& code);

//! The name itself, or what "auto" stands for. Throws if a layered code cannot have that algorithm.
std::string chosen_algorithm(const std::string& name, const Code& code);

//! Whether the algorithm that was chosen decodes a layered code's mother in its place.
bool runs_on_mother(const std::string& chosen, const Code& code);

} // namespace gr::reedmuller
