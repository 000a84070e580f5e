// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/subspaces.h"

#include "common/bits.h"

namespace gr::reedmuller {

int64_t subspace_count(int m, int r)
{
    int64_t count = 1;
    for (int i = 0; i < r - 1; i++) {
        count = count * ((1 << (m - i)) - 1) / ((2 << i) - 1);
    }
    return count;
}

int64_t subspaces_under(int b, int m, int r)
{
    // Below b, each of the other r - 2 levels chooses among the same columns, from b's highest bit
    // h up. A column whose highest bit is j is one of 2^j. So this is the Gaussian binomial for the
    // m - 1 - h bits from h up, and each level has 2^h times as many choices as it would there.
    const int h = floor_log2(b);
    return subspace_count(m - 1 - h, r - 1) << (h * (r - 2));
}

SubspacePath subspace_path(int64_t number, int m, int r)
{
    SubspacePath path;
    path.fill(1);
    // The columns from `first` to 2 * first - 1 all have as many subspaces under them.
    for (int level = 0, first = 1; level < r - 1; level++) {
        const auto under_each = [&] { return subspaces_under(first, m - level, r - level); };
        for (; number >= first * under_each(); first *= 2) {
            number -= first * under_each();
        }
        path[level] = first + number / under_each();
        number %= under_each();
    }
    return path;
}

void advance(SubspacePath& path, int m, int r)
{
    int level = r - 2;
    while (level >= 0 && ++path[level] == unique_projections_end(m, r)) {
        level--;
    }
    for (level++; level < r - 1; level++) {
        path[level] = level == 0 ? 1 : 1 << floor_log2(path[level - 1]);
    }
}

std::vector<SubspacePath> stretch_starts(int m, int r, int parts)
{
    const int64_t length = subspace_count(m, r) / parts;
    std::vector<SubspacePath> starts(parts);
    for (int part = 0; part < parts; part++) {
        starts[part] = subspace_path(part * length, m, r);
    }
    return starts;
}

} // namespace gr::reedmuller
