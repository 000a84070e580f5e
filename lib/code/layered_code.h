// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/code_layer.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::reedmuller {

//! A CodeLayer, checked and worked out. A message is a number, whose bit i is message bit i.
class LayeredCode
{
public:
    explicit LayeredCode(CodeLayer layer);

    //! With its defaults filled in.
    const CodeLayer& layer() const { return d_layer; }
    int n() const { return d_n; }
    int k() const { return static_cast<int>(d_layer.message_rows.size()); }
    int d() const { return d_distance; }

    //! Bit j of a codeword is bit j % period() again.
    int period() const { return static_cast<int>(d_columns.size()); }
    //! For each bit of a period, the message bits that it is the XOR of.
    const std::vector<uint32_t>& columns() const { return d_columns; }
    //! For each bit of a period, whether it is then inverted.
    const std::vector<uint8_t>& scrambling() const { return d_scrambling; }

    uint32_t pack_message(const uint8_t* bits) const;
    void unpack_message(uint32_t message, uint8_t* bits) const;
    //! Writes n bits.
    void encode(uint32_t message, uint8_t* codeword) const;
    //! The message that has these period() bits before scrambling, if there is one.
    std::optional<uint32_t> message_of(const uint8_t* unscrambled) const;
    bool is_codeword(const uint8_t* word) const;

private:
    void cut_to_length();
    void find_information_set();
    void find_distance();

    //! A position whose bit, with those of the others, decides the message.
    struct Pivot {
        int position;
        //! The message that has a 1 here and a 0 at every other pivot.
        uint32_t message;
    };

    CodeLayer d_layer;
    int d_n = 0;
    int d_distance = 0;
    std::vector<uint32_t> d_columns;
    std::vector<uint8_t> d_scrambling;
    std::vector<Pivot> d_pivots;
};

} // namespace gr::reedmuller
