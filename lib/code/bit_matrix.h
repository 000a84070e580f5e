// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! A binary matrix, packed for multiplying. Bits go in and out one per byte.
class BitMatrix
{
public:
    BitMatrix() = default;
    //! Takes the first `columns` bits of each row.
    BitMatrix(const std::vector<std::vector<uint8_t>>& rows, size_t columns);

    //! Writes the XOR of the rows whose bit is 1.
    void multiply(const uint8_t* bits, uint8_t* product) const;

private:
    //! The limbs that are summed together, in registers.
    static constexpr size_t group = 2;

    size_t d_rows = 0;
    size_t d_columns = 0;
    //! Each row's first group of limbs, then each row's second, and so on.
    std::vector<uint64_t> d_limbs;
};

} // namespace gr::reedmuller
