// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/bit_matrix.h"
#include "code/layer_rows.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::reedmuller {

//! How a layered code lies in its mother, if it is all of the mother's words that are 0 at some
//! positions. A decoder of the mother then decodes it, given certain values there.
struct Embedding {
    //! Systematic where its message goes unused, since that is then quicker to read.
    Code mother;
    std::vector<int> zeros;
    //! Whether the message bits are among those of the mother's word, or else of its message.
    bool message_in_word = false;
    //! Where each message bit is found there.
    std::vector<int> message_places;
    //! Takes a message to the mother's word.
    BitMatrix generator;
    //! How many of the mother's positions are neither sent nor among the zeros.
    int punctured = 0;
};

//! A CodeLayer, checked and worked out.
class LayeredCode
{
public:
    explicit LayeredCode(CodeLayer layer);

    //! With its defaults filled in.
    const CodeLayer& layer() const { return d_layer; }
    int n() const { return d_n; }
    int k() const { return static_cast<int>(d_layer.message_rows.size()); }
    //! Exact if has_few_words(), and otherwise a lower bound.
    int d() const { return d_distance; }
    //! Null if the code has cosets, or only some of the mother's rows and not systematic ones.
    const Embedding* embedding() const { return d_embedding ? &*d_embedding : nullptr; }

    //! Bit j of a codeword is bit j % period() again.
    int period() const { return static_cast<int>(d_scrambling.size()); }
    //! For each bit of a period, whether it is inverted before it is sent.
    const std::vector<uint8_t>& scrambling() const { return d_scrambling; }

    //! Takes k bits to n.
    void encode(const uint8_t* bits, uint8_t* codeword) const;
    //! Whether n bits are a codeword. If so, `bits` holds its message.
    bool read_message(const uint8_t* word, uint8_t* bits) const;
    //! A quick test of a frame's hard decision, in which a value times `sign` is below 0 for a 1.
    //! Every codeword passes, and hardly any other word.
    bool may_be_codeword(const float* soft, float sign) const;

    //! Whether every word can be tried. The functions below need that, and take a message as a
    //! number, whose bit i is message bit i.
    bool has_few_words() const { return k() <= CodeLayer::max_k; }
    //! For each bit of a period, the message bits that it is the XOR of.
    const std::vector<uint32_t>& columns() const { return d_columns; }
    void unpack_message(uint32_t message, uint8_t* bits) const;
    void encode(uint32_t message, uint8_t* codeword) const;
    //! The message that has these period() bits before scrambling, if there is one.
    std::optional<uint32_t> message_of(const uint8_t* unscrambled) const;

private:
    //! Returns the rows, each now the only one with a 1 at its pivot.
    std::vector<LayerWord> find_information_set(std::vector<LayerWord> rows);
    void cut_to_length();
    void find_checks(const std::vector<LayerWord>& reduced);
    void find_distance();
    void bound_distance();
    //! Writes n bits from the first period() of them.
    void scramble_and_repeat(uint8_t* word) const;

    CodeLayer d_layer;
    int d_n = 0;
    int d_distance = 0;
    std::optional<Embedding> d_embedding;
    BitMatrix d_generator;
    std::vector<uint8_t> d_scrambling;
    //! The first k positions that decide the message, and the matrix that takes their bits to it.
    std::vector<int> d_pivots;
    BitMatrix d_inverse;
    std::vector<uint32_t> d_columns;
    //! For each bit of a period, which of 32 parity checks it is in.
    std::vector<uint32_t> d_checks;
    //! The checks that the scrambling makes odd.
    uint32_t d_odd_checks = 0;
};

} // namespace gr::reedmuller
