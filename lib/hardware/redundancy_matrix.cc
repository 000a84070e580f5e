// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"
#include "hardware/allocation_shape.h"

#include <gnuradio/reedmuller/allocate.h>

#include <algorithm>

namespace gr::reedmuller {

std::vector<std::vector<int>> redundancy_matrix(int m)
{
    check_allocation_m(m);
    const int n = 1 << m;
    // A subspace's smallest and largest member identify it.
    std::vector<int> numbers(n * n);
    int found = 0;
    std::vector<std::vector<int>> matrix(n / 2 - 1);
    for (int row = 1; row < n / 2; row++) {
        for (int column = 1; column < n / 2; column++) {
            const int other = coset_leader(column, row);
            const auto [low, high] = std::minmax({ row, other, row ^ other });
            int& number = numbers[low * n + high];
            if (number == 0) {
                number = ++found;
            }
            matrix[row - 1].push_back(number);
        }
    }
    return matrix;
}

} // namespace gr::reedmuller
