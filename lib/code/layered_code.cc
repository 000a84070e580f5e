// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/layered_code.h"

#include "code/compiler.h"
#include "code/layer_rows.h"
#include "code/message_transform.h"
#include "code/refuse.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

namespace gr::reedmuller {
namespace {

void check_name(const std::string& name)
{
    constexpr size_t longest = 40;
    const auto is_printable = [](char letter) { return letter >= ' ' && letter <= '~'; };
    if (name.empty() || name.size() > longest ||
        !std::all_of(name.begin(), name.end(), is_printable)) {
        refuse("a code's name must be 1 to ", longest, " printable ASCII characters");
    }
}

//! The generator's columns, after filling in the default message_rows.
std::vector<uint32_t> generator_columns(CodeLayer& layer)
{
    const std::vector<LayerWord> rows = layer_rows(layer);
    if (layer.message_rows.empty()) {
        layer.message_rows.resize(rows.size());
        std::iota(layer.message_rows.begin(), layer.message_rows.end(), 0);
    }
    require_range("a layered code's k", static_cast<long long>(layer.message_rows.size()), 1,
                  CodeLayer::max_k);
    std::vector<uint32_t> columns(layer.positions.size());
    for (size_t bit = 0; bit < layer.message_rows.size(); bit++) {
        const int row = layer.message_rows[bit];
        require_range("a message row", row, 0, static_cast<long long>(rows.size()) - 1);
        for (size_t j = 0; j < columns.size(); j++) {
            columns[j] |= uint32_t{ rows[row][j] } << bit;
        }
    }
    return columns;
}

} // namespace

bool CodeLayer::operator==(const CodeLayer& other) const
{
    const auto fields = [](const CodeLayer& layer) {
        return std::tie(layer.m, layer.r, layer.positions, layer.cosets, layer.shortened,
                        layer.message_rows, layer.scrambling, layer.n, layer.name);
    };
    return fields(*this) == fields(other);
}

LayeredCode::LayeredCode(CodeLayer layer) : d_layer(std::move(layer))
{
    check_name(d_layer.name);
    resolve_positions(d_layer);
    d_columns = generator_columns(d_layer);
    if (!d_layer.scrambling.empty()) {
        d_scrambling = parse_word(d_layer, d_layer.scrambling, "the scrambling word");
    }
    find_information_set();
    cut_to_length();
    find_distance();
}

void LayeredCode::find_information_set()
{
    // Gaussian elimination on the messages. The open ones are 0 at every pivot so far.
    std::vector<uint32_t> open(k());
    for (int bit = 0; bit < k(); bit++) {
        open[bit] = 1U << bit;
    }
    for (int position = 0; position < period(); position++) {
        const auto has_one = [&](uint32_t message) {
            return parity(message & d_columns[position]) != 0;
        };
        const auto found = std::find_if(open.begin(), open.end(), has_one);
        if (found == open.end()) {
            continue;
        }
        const uint32_t chosen = *found;
        open.erase(found);
        for (uint32_t& message : open) {
            message ^= has_one(message) ? chosen : 0;
        }
        for (Pivot& pivot : d_pivots) {
            pivot.message ^= has_one(pivot.message) ? chosen : 0;
        }
        d_pivots.push_back({ position, chosen });
    }
    if (!open.empty()) {
        refuse("two messages of ", d_layer.name, " have the same word: of its ", k(), " rows only ",
               d_pivots.size(), " are independent at its positions");
    }
}

void LayeredCode::cut_to_length()
{
    d_n = d_layer.n.value_or(period());
    d_layer.n = d_n;
    const int shortest = d_pivots.back().position + 1;
    if (d_n > 0 && d_n < shortest) {
        refuse("cut to n = ", d_n, ", two messages of ", d_layer.name, " with k = ", k(),
               " have the same word; the shortest n that works is ", shortest);
    }
    require_range("n", d_n, shortest, CodeLayer::max_n);
    d_columns.resize(std::min(d_n, period()));
    d_scrambling.resize(d_columns.size());
}

void LayeredCode::find_distance()
{
    std::vector<int> repeats(period());
    for (int j = 0; j < d_n; j++) {
        repeats[j % period()]++;
    }
    // A word of weight w has the correlation n - 2 w with the word of zeros.
    std::vector<int> correlations;
    correlate_with_every_word(d_columns, k(), repeats.data(), correlations);
    d_distance = (d_n - *std::max_element(correlations.begin() + 1, correlations.end())) / 2;
}

uint32_t LayeredCode::pack_message(const uint8_t* bits) const
{
    uint32_t message = 0;
    for (int bit = 0; bit < k(); bit++) {
        message |= uint32_t{ bits[bit] } << bit;
    }
    return message;
}

void LayeredCode::unpack_message(uint32_t message, uint8_t* bits) const
{
    for (int bit = 0, count = k(); bit < count; bit++) {
        bits[bit] = message >> bit & 1;
    }
}

void LayeredCode::encode(uint32_t message, uint8_t* REEDMULLER_RESTRICT codeword) const
{
    const int length = period();
    for (int j = 0; j < length; j++) {
        // Folded by hand, which the compiler can do for many bits at once.
        uint32_t terms = message & d_columns[j];
        for (int half = 16; half > 0; half /= 2) {
            terms ^= terms >> half;
        }
        codeword[j] = (terms & 1) ^ d_scrambling[j];
    }
    for (int done = length; done < d_n; done += length) {
        std::copy_n(codeword, std::min(length, d_n - done), codeword + done);
    }
}

std::optional<uint32_t> LayeredCode::message_of(const uint8_t* unscrambled) const
{
    uint32_t message = 0;
    for (const Pivot& pivot : d_pivots) {
        message ^= unscrambled[pivot.position] != 0 ? pivot.message : 0;
    }
    for (int j = 0; j < period(); j++) {
        if (parity(message & d_columns[j]) != unscrambled[j]) {
            return std::nullopt;
        }
    }
    return message;
}

bool LayeredCode::is_codeword(const uint8_t* word) const
{
    LayerWord unscrambled(period());
    std::transform(d_scrambling.begin(), d_scrambling.end(), word, unscrambled.begin(),
                   std::bit_xor<>());
    return std::equal(word + period(), word + d_n, word) && message_of(unscrambled.data());
}

} // namespace gr::reedmuller
