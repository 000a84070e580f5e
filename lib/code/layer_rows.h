// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/code.h>

#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! One bit for each of a layer's positions, or of its mother's.
using LayerWord = std::vector<uint8_t>;

//! Checks a layer's shortening and positions, and fills in the default positions.
void resolve_positions(CodeLayer& layer, const Code& mother);

//! Reads a word of '0' and '1'. A refusal calls it `what`.
LayerWord parse_word(const CodeLayer& layer, const std::string& text, const std::string& what);

//! Gaussian elimination on `columns`, in their order. Returns the pivots: row i is then the only
//! one with a 1 in column pivots[i], and any further rows are 0 in all of `columns`.
std::vector<int> eliminate(std::vector<LayerWord>& rows, const std::vector<int>& columns);

inline bool has_systematic_rows(const CodeLayer& layer)
{
    return layer.systematic || !layer.shortened.empty();
}

//! The mother's rows that shortening leaves, at all of the mother's positions.
struct MotherRows {
    MotherRows(const CodeLayer& layer, const Code& mother);

    std::vector<LayerWord> rows;
    //! If the rows are systematic, a position for each row at which it alone has a 1. Rows that are
    //! 0 at every sent position come last, and have none.
    std::vector<int> pivots;
};

//! The rows that CodeLayer::message_rows chooses from.
std::vector<LayerWord> layer_rows(const CodeLayer& layer, const MotherRows& mother);

} // namespace gr::reedmuller
