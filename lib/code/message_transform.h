// SPDX-License-Identifier: GPL-3.0-or-later
//
// A short linear code is described by its columns: code bit j is the parity of the message, read
// as a number, under the mask columns[j].
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! The steps of a Hadamard transform: butterfly(a, b) on each pair that differs in one index bit.
template <typename T, typename Butterfly>
void for_each_butterfly(std::vector<T>& cells, const Butterfly& butterfly)
{
    for (size_t half = cells.size() / 2; half > 0; half /= 2) {
        for (size_t block = 0; block < cells.size(); block += 2 * half) {
            for (size_t i = block; i < block + half; i++) {
                butterfly(cells[i], cells[i + half]);
            }
        }
    }
}

//! For each of the 2^k messages, the sum of `values`, negated where its codeword has a 1.
template <typename T>
void correlate_with_every_word(const std::vector<uint32_t>& columns,
                               int k,
                               const T* values,
                               std::vector<T>& correlations)
{
    correlations.assign(size_t{ 1 } << k, 0);
    for (const uint32_t column : columns) {
        correlations[column] += *values++;
    }
    for_each_butterfly(correlations, [](T& a, T& b) {
        const T difference = a - b;
        a += b;
        b = difference;
    });
}

} // namespace gr::reedmuller
