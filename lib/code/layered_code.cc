// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/layered_code.h"

#include "code/message_transform.h"
#include "common/compiler.h"
#include "common/refuse.h"

#include <algorithm>
#include <array>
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

std::vector<int> counting_to(size_t end)
{
    std::vector<int> numbers(end);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

//! The row of each message bit.
std::vector<LayerWord> chosen_rows(const CodeLayer& layer, const std::vector<LayerWord>& rows)
{
    require_range("a layered code's k", static_cast<long long>(layer.message_rows.size()), 1,
                  1 << Code::max_m);
    std::vector<LayerWord> chosen;
    for (const int row : layer.message_rows) {
        require_range("a message row", row, 0, static_cast<long long>(rows.size()) - 1);
        chosen.push_back(rows[row]);
    }
    return chosen;
}

//! How often each of the mother's positions is sent.
std::vector<int> copies_sent(const CodeLayer& layer)
{
    std::vector<int> copies(size_t{ 1 } << layer.m);
    for (int j = 0; j < layer.n.value_or(0); j++) {
        copies[layer.positions[j % layer.positions.size()]]++;
    }
    return copies;
}

//! The XOR of the checks of the values that stand for a 1.
REEDMULLER_VECTOR_CLONES
uint32_t odd_checks(const float* soft, float sign, const uint32_t* checks, size_t count)
{
    uint32_t odd = 0;
    for (size_t j = 0; j < count; j++) {
        odd ^= checks[j] & -static_cast<uint32_t>(soft[j] * sign < 0);
    }
    return odd;
}

//! The layer's rows must be independent at its positions.
std::optional<Embedding> find_embedding(const CodeLayer& layer, const MotherRows& mother)
{
    const std::vector<int>& used = layer.message_rows;
    const bool has_cosets =
        *std::max_element(used.begin(), used.end()) >= static_cast<int>(mother.rows.size());
    const bool systematic = has_systematic_rows(layer);
    if (has_cosets || (!systematic && used.size() < mother.rows.size())) {
        return std::nullopt;
    }
    Embedding embedding{ Code(layer.m, layer.r, systematic), layer.shortened, systematic, used,
                         BitMatrix(chosen_rows(layer, mother.rows), size_t{ 1 } << layer.m) };
    if (systematic) {
        std::transform(used.begin(), used.end(), embedding.message_places.begin(),
                       [&mother](int row) { return mother.pivots[row]; });
        // To leave a systematic row out is to shorten its position too.
        for (int row = 0; row < static_cast<int>(mother.pivots.size()); row++) {
            if (std::find(used.begin(), used.end(), row) == used.end()) {
                embedding.zeros.push_back(mother.pivots[row]);
            }
        }
    }
    std::vector<int> copies = copies_sent(layer);
    for (const int position : embedding.zeros) {
        copies[position] = 1;
    }
    embedding.punctured = static_cast<int>(std::count(copies.begin(), copies.end(), 0));
    return embedding;
}

} // namespace

bool CodeLayer::operator==(const CodeLayer& other) const
{
    const auto fields = [](const CodeLayer& layer) {
        return std::tie(layer.m, layer.r, layer.positions, layer.cosets, layer.shortened,
                        layer.message_rows, layer.scrambling, layer.n, layer.name,
                        layer.systematic);
    };
    return fields(*this) == fields(other);
}

LayeredCode::LayeredCode(CodeLayer layer) : d_layer(std::move(layer))
{
    check_name(d_layer.name);
    const Code mother(d_layer.m, d_layer.r);
    resolve_positions(d_layer, mother);
    const MotherRows mother_rows(d_layer, mother);
    std::vector<LayerWord> rows = layer_rows(d_layer, mother_rows);
    if (d_layer.message_rows.empty()) {
        d_layer.message_rows = counting_to(rows.size());
    }
    rows = chosen_rows(d_layer, rows);
    d_scrambling = d_layer.scrambling.empty()
                       ? LayerWord(d_layer.positions.size())
                       : parse_word(d_layer, d_layer.scrambling, "the scrambling word");
    if (d_layer.systematic && !d_layer.cosets.empty()) {
        refuse("a layer with cosets cannot be systematic");
    }
    const std::vector<LayerWord> reduced = find_information_set(rows);
    cut_to_length();
    find_checks(reduced);
    d_generator = BitMatrix(rows, period());
    d_embedding = find_embedding(d_layer, mother_rows);
    if (!has_few_words()) {
        if (!d_embedding) {
            refuse("with cosets, or with only some of a mother's rows that are not systematic, a "
                   "layered code's k must be from 1 to ",
                   CodeLayer::max_k, ", not ", k());
        }
        bound_distance();
        return;
    }
    d_columns.resize(period());
    for (int bit = 0; bit < k(); bit++) {
        for (int j = 0; j < period(); j++) {
            d_columns[j] |= uint32_t{ rows[bit][j] } << bit;
        }
    }
    find_distance();
}

std::vector<LayerWord> LayeredCode::find_information_set(std::vector<LayerWord> rows)
{
    // Each row carries its message behind it through the elimination.
    for (int bit = 0; bit < k(); bit++) {
        rows[bit].resize(period() + k());
        rows[bit][period() + bit] = 1;
    }
    d_pivots = eliminate(rows, counting_to(period()));
    if (d_pivots.size() < rows.size()) {
        refuse("two messages of ", d_layer.name, " have the same word: of its ", k(), " rows only ",
               d_pivots.size(), " are independent at its positions");
    }
    std::vector<LayerWord> messages;
    for (LayerWord& row : rows) {
        messages.emplace_back(row.begin() + period(), row.end());
        row.resize(period());
    }
    d_inverse = BitMatrix(messages, k());
    return rows;
}

void LayeredCode::find_checks(const std::vector<LayerWord>& reduced)
{
    // In a codeword, a bit that is no pivot is the XOR of the pivots whose rows have a 1 there.
    // That is one check for each such bit j, and we add up those that have the same j % 32.
    d_checks.resize(period());
    for (int j = 0; j < period(); j++) {
        d_checks[j] = uint32_t{ 1 } << (j % 32);
    }
    for (int row = 0; row < k(); row++) {
        uint32_t& own = d_checks[d_pivots[row]];
        own = 0;
        for (int j = 0; j < period(); j++) {
            own ^= j != d_pivots[row] && reduced[row][j] != 0 ? d_checks[j] : 0;
        }
    }
    for (int j = 0; j < period(); j++) {
        d_odd_checks ^= d_scrambling[j] != 0 ? d_checks[j] : 0;
    }
}

bool LayeredCode::may_be_codeword(const float* soft, float sign) const
{
    return odd_checks(soft, sign, d_checks.data(), d_checks.size()) == d_odd_checks;
}

void LayeredCode::cut_to_length()
{
    d_n = d_layer.n.value_or(period());
    d_layer.n = d_n;
    const int shortest = d_pivots.back() + 1;
    if (d_n > 0 && d_n < shortest) {
        refuse("cut to n = ", d_n, ", two messages of ", d_layer.name, " with k = ", k(),
               " have the same word; the shortest n that works is ", shortest);
    }
    require_range("n", d_n, shortest, CodeLayer::max_n);
    d_scrambling.resize(std::min(d_n, period()));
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

void LayeredCode::bound_distance()
{
    // A word has at least the mother's distance, at worst in the positions that are sent least.
    const Code& mother = d_embedding->mother;
    std::vector<int> copies = copies_sent(d_layer);
    for (const int position : d_embedding->zeros) {
        copies[position] = d_n;
    }
    std::sort(copies.begin(), copies.end());
    d_distance = std::max(1, std::accumulate(copies.begin(), copies.begin() + mother.d(), 0));
}

void LayeredCode::scramble_and_repeat(uint8_t* word) const
{
    const int length = period();
    std::transform(word, word + length, d_scrambling.begin(), word, std::bit_xor<>());
    for (int done = length; done < d_n; done += length) {
        std::copy_n(word, std::min(length, d_n - done), word + done);
    }
}

void LayeredCode::encode(const uint8_t* bits, uint8_t* codeword) const
{
    d_generator.multiply(bits, codeword);
    scramble_and_repeat(codeword);
}

bool LayeredCode::read_message(const uint8_t* word, uint8_t* bits) const
{
    LayerWord scratch(d_n);
    std::transform(d_pivots.begin(), d_pivots.end(), scratch.begin(),
                   [&](int j) { return word[j] ^ d_scrambling[j]; });
    d_inverse.multiply(scratch.data(), bits);
    encode(bits, scratch.data());
    return std::equal(scratch.begin(), scratch.end(), word);
}

void LayeredCode::unpack_message(uint32_t message, uint8_t* bits) const
{
    for (int bit = 0, count = k(); bit < count; bit++) {
        bits[bit] = message >> bit & 1;
    }
}

void LayeredCode::encode(uint32_t message, uint8_t* codeword) const
{
    std::array<uint8_t, CodeLayer::max_k> bits{};
    unpack_message(message, bits.data());
    encode(bits.data(), codeword);
}

std::optional<uint32_t> LayeredCode::message_of(const uint8_t* unscrambled) const
{
    LayerWord word(d_n);
    std::copy_n(unscrambled, period(), word.begin());
    scramble_and_repeat(word.data());
    std::array<uint8_t, CodeLayer::max_k> bits{};
    if (!read_message(word.data(), bits.data())) {
        return std::nullopt;
    }
    uint32_t message = 0;
    for (int bit = 0; bit < k(); bit++) {
        message |= uint32_t{ bits[bit] } << bit;
    }
    return message;
}

} // namespace gr::reedmuller
