// SPDX-License-Identifier: GPL-3.0-or-later
//
// The standards' codes, as layers. docs/codes.md says what each was checked against.
#include "common/refuse.h"

#include <gnuradio/reedmuller/standard_codes.h>

namespace gr::reedmuller {
namespace {

struct Standard {
    const char* name;
    CodeLayer layer;
    //! From this k up, a message uses the first k of its rows, and n is free. 0 fixes both.
    int least_k = 0;
};

//! ETSI EN 302 307-1, 5.5.2.4.
CodeLayer dvbs2()
{
    CodeLayer layer{ 6, 1 };
    layer.message_rows = { 2, 3, 4, 5, 6, 0, 1 };
    layer.scrambling = "0111000110011101100000111100100101010011010000100010110111111010";
    return layer;
}

//! ETSI EN 302 307-2, 5.5.2.4.
CodeLayer dvbs2x()
{
    CodeLayer layer = dvbs2();
    layer.cosets = { "1100001100000000110011001111000000001100111100111111001111110011" };
    layer.message_rows = { 7, 2, 3, 4, 5, 6, 0, 1 };
    return layer;
}

//! 3GPP TS 36.212, 5.2.2.6.4, and TS 38.212, 5.3.3.3.
CodeLayer lte_32()
{
    CodeLayer layer{ 5, 1 };
    layer.positions = { 1,  3,  4,  6,  7, 9, 10, 12, 13, 14, 18, 19, 20, 21, 24, 25,
                        27, 28, 29, 16, 2, 5, 8,  11, 15, 17, 22, 23, 26, 30, 31, 0 };
    layer.cosets = { "00100110011100011011100011001110", "00001101101011110010001011010110",
                     "00110111000110000100001110111110", "01100010111011011000010110110010",
                     "11111111111111110000111101000010" };
    return layer;
}

//! 3GPP TS 36.212, 5.2.3.3.
CodeLayer lte_20()
{
    CodeLayer layer = lte_32();
    layer.positions.resize(20);
    for (std::string& coset : layer.cosets) {
        coset.resize(20);
    }
    layer.cosets.insert(layer.cosets.end(), { "11111111111111001100", "00111111111111111100" });
    return layer;
}

//! 3GPP TS 25.212, 4.3.3.
CodeLayer umts_tfci()
{
    CodeLayer layer{ 5, 1 };
    layer.positions = { 1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 17,
                        18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 0,  16 };
    layer.cosets = { "01010000110001111100000111011101", "00000011100110111011011100011100",
                     "00010101111100100110110010101100", "00111000011011101011110101000100" };
    layer.message_rows = { 1, 2, 3, 4, 5, 0, 6, 7, 8, 9 };
    return layer;
}

//! ETSI EN 300 392-2, 8.2.3.2.
CodeLayer tetra_aach()
{
    CodeLayer layer{ 5, 2 };
    layer.positions = { 23, 29, 31, 14, 22, 26, 28, 30, 6,  10, 12, 18, 20, 24, 7,
                        11, 13, 19, 21, 25, 3,  5,  9,  17, 1,  2,  4,  8,  16, 0 };
    layer.shortened = { 15, 27 };
    return layer;
}

const std::vector<Standard>& standards()
{
    // 5G sends one or two bits with other codes, which depend on the modulation.
    static const std::vector<Standard> table = {
        { "dvbs2-pls", dvbs2() },       { "dvbs2x-pls", dvbs2x() }, { "nr", lte_32(), 3 },
        { "lte-32", lte_32(), 1 },      { "lte-20", lte_20(), 1 },  { "umts-tfci", umts_tfci(), 1 },
        { "tetra-aach", tetra_aach() },
    };
    return table;
}

Code sized(const Standard& standard, std::optional<int> k, std::optional<int> n)
{
    CodeLayer layer = standard.layer;
    layer.name = standard.name;
    Code whole(layer);
    if (standard.least_k == 0) {
        if (k.value_or(whole.k()) != whole.k() || n.value_or(whole.n()) != whole.n()) {
            refuse(layer.name, " has only k = ", whole.k(), " and n = ", whole.n(),
                   "; leave out k and n");
        }
        return whole;
    }
    require_range(("k for " + layer.name).c_str(), k.value_or(whole.k()), standard.least_k,
                  whole.k());
    layer = *whole.layer();
    layer.message_rows.resize(k.value_or(whole.k()));
    layer.n = n;
    return Code(layer);
}

} // namespace

std::vector<std::string> standard_codes()
{
    std::vector<std::string> names;
    for (const Standard& standard : standards()) {
        names.emplace_back(standard.name);
    }
    return names;
}

Code standard_code(const std::string& name, std::optional<int> k, std::optional<int> n)
{
    for (const Standard& standard : standards()) {
        if (standard.name == name) {
            return sized(standard, k, n);
        }
    }
    refuse("unknown standard code '", name, "'; use one of ", listed(standard_codes()));
}

} // namespace gr::reedmuller
