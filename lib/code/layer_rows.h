// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/code_layer.h>

#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! One bit for each of a layer's positions.
using LayerWord = std::vector<uint8_t>;

//! Checks a layer's mother, shortening and positions, and fills in the default positions.
void resolve_positions(CodeLayer& layer);

//! Reads a word of '0' and '1'. A refusal calls it `what`.
LayerWord parse_word(const CodeLayer& layer, const std::string& text, const std::string& what);

//! The rows that CodeLayer::message_rows chooses from.
std::vector<LayerWord> layer_rows(const CodeLayer& layer);

} // namespace gr::reedmuller
