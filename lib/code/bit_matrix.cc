// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/bit_matrix.h"

#include "common/bits.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace gr::reedmuller {

// Column 8 b + i of a limb is bit b of its byte i, so a shift by b and a mask of each byte's
// lowest bit leave eight neighbouring columns, one per byte.

BitMatrix::BitMatrix(const std::vector<std::vector<uint8_t>>& rows, size_t columns)
    : d_rows(rows.size()),
      d_columns(columns),
      d_limbs(ceil_div(columns, 64 * group) * group * rows.size())
{
    for (size_t row = 0; row < d_rows; row++) {
        for (size_t column = 0; column < columns; column++) {
            const size_t limb = column / 64;
            d_limbs[(limb / group * d_rows + row) * group + limb % group] |=
                uint64_t{ rows[row][column] } << (column % 8 * 8 + column % 64 / 8);
        }
    }
}

void BitMatrix::multiply(const uint8_t* bits, uint8_t* product) const
{
    const uint64_t* limbs = d_limbs.data();
    for (size_t first = 0; first < d_columns; first += 64 * group) {
        std::array<uint64_t, group> sums{};
        for (size_t row = 0; row < d_rows; row++) {
            for (uint64_t& sum : sums) {
                // Minus a bit is all zeros or all ones.
                sum ^= *limbs++ & -uint64_t{ bits[row] };
            }
        }
        std::array<uint64_t, 8 * group> octets;
        for (size_t i = 0; i < octets.size(); i++) {
            octets[i] = sums[i / 8] >> (i % 8) & 0x0101010101010101;
        }
        std::memcpy(product + first, octets.data(), std::min(sizeof octets, d_columns - first));
    }
}

} // namespace gr::reedmuller
