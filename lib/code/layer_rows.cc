// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/layer_rows.h"

#include "common/refuse.h"

#include <algorithm>
#include <functional>

namespace gr::reedmuller {

void resolve_positions(CodeLayer& layer, const Code& mother)
{
    const int length = mother.n();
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

std::vector<int> eliminate(std::vector<LayerWord>& rows, const std::vector<int>& columns)
{
    std::vector<int> pivots;
    auto next = rows.begin();
    for (const int column : columns) {
        const auto has_one = [column](const LayerWord& row) { return row[column] != 0; };
        const auto found = std::find_if(next, rows.end(), has_one);
        if (found == rows.end()) {
            continue;
        }
        std::iter_swap(next, found);
        for (LayerWord& row : rows) {
            if (&row != &*next && has_one(row)) {
                std::transform(row.begin(), row.end(), next->begin(), row.begin(),
                               std::bit_xor<>());
            }
        }
        pivots.push_back(column);
        ++next;
    }
    return pivots;
}

MotherRows::MotherRows(const CodeLayer& layer, const Code& mother)
{
    const std::vector<uint8_t> generator = mother.generator();
    for (auto row = generator.begin(); row != generator.end(); row += mother.n()) {
        rows.emplace_back(row, row + mother.n());
    }
    if (has_systematic_rows(layer)) {
        const auto dropped = static_cast<std::ptrdiff_t>(eliminate(rows, layer.shortened).size());
        rows.erase(rows.begin(), rows.begin() + dropped);
        pivots = eliminate(rows, layer.positions);
    }
}

std::vector<LayerWord> layer_rows(const CodeLayer& layer, const MotherRows& mother)
{
    std::vector<LayerWord> rows;
    for (const LayerWord& whole : mother.rows) {
        LayerWord& row = rows.emplace_back(layer.positions.size());
        std::transform(layer.positions.begin(), layer.positions.end(), row.begin(),
                       [&whole](int position) { return whole[position]; });
    }
    for (size_t i = 0; i < layer.cosets.size(); i++) {
        rows.push_back(parse_word(layer, layer.cosets[i], "coset " + std::to_string(i)));
    }
    return rows;
}

} // namespace gr::reedmuller
