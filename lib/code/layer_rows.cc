// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/layer_rows.h"

#include "code/refuse.h"

#include <gnuradio/reedmuller/code.h>

#include <algorithm>
#include <functional>

namespace gr::reedmuller {
namespace {

//! The mother's rows, at the shortened positions and then at the sent ones.
std::vector<LayerWord> mother_rows(const CodeLayer& layer)
{
    const Code mother(layer.m, layer.r);
    const std::vector<uint8_t> generator = mother.generator();
    std::vector<LayerWord> rows(mother.k());
    for (size_t i = 0; i < rows.size(); i++) {
        for (const std::vector<int>* list : { &layer.shortened, &layer.positions }) {
            for (const int position : *list) {
                rows[i].push_back(generator[i * mother.n() + position]);
            }
        }
    }
    return rows;
}

//! Gaussian elimination. The rows that are then 0 in the first `count` columns span all such words.
void shorten(std::vector<LayerWord>& rows, size_t count)
{
    auto next = rows.begin();
    auto first_kept = rows.begin();
    for (size_t column = 0; column < rows[0].size(); column++) {
        const auto has_one = [column](const LayerWord& row) { return row[column] != 0; };
        const auto pivot = std::find_if(next, rows.end(), has_one);
        if (pivot == rows.end()) {
            continue;
        }
        std::iter_swap(next, pivot);
        for (LayerWord& row : rows) {
            if (&row != &*next && has_one(row)) {
                std::transform(row.begin(), row.end(), next->begin(), row.begin(),
                               std::bit_xor<>());
            }
        }
        ++next;
        first_kept = column < count ? next : first_kept;
    }
    rows.erase(rows.begin(), first_kept);
    for (LayerWord& row : rows) {
        row.erase(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(count));
    }
}

} // namespace

void resolve_positions(CodeLayer& layer)
{
    const int length = Code(layer.m, layer.r).n();
    std::vector<bool> is_shortened(length);
    for (const int position : layer.shortened) {
        require_range("a shortened position", position, 0, length - 1);
        if (is_shortened[position]) {
            refuse("position ", position, " is shortened twice");
        }
        is_shortened[position] = true;
    }
    if (layer.positions.empty()) {
        for (int position = 0; position < length; position++) {
            if (!is_shortened[position]) {
                layer.positions.push_back(position);
            }
        }
    }
    require_range("the number of positions", static_cast<long long>(layer.positions.size()), 1,
                  1 << Code::max_m);
    for (const int position : layer.positions) {
        require_range("a position", position, 0, length - 1);
    }
}

LayerWord parse_word(const CodeLayer& layer, const std::string& text, const std::string& what)
{
    if (text.find_first_not_of("01") != std::string::npos) {
        refuse(what, " must have only the characters 0 and 1");
    }
    if (text.size() != layer.positions.size()) {
        refuse(what, " must have one bit for each of the ", layer.positions.size(),
               " positions, not ", text.size());
    }
    LayerWord word(text.size());
    std::transform(text.begin(), text.end(), word.begin(), [](char bit) { return bit - '0'; });
    return word;
}

std::vector<LayerWord> layer_rows(const CodeLayer& layer)
{
    std::vector<LayerWord> rows = mother_rows(layer);
    if (!layer.shortened.empty()) {
        shorten(rows, layer.shortened.size());
    }
    for (size_t i = 0; i < layer.cosets.size(); i++) {
        rows.push_back(parse_word(layer, layer.cosets[i], "coset " + std::to_string(i)));
    }
    return rows;
}

} // namespace gr::reedmuller
