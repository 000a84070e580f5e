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
    SubspacePath path;
    path.fill(1);
    std::vector<SubspacePath> starts = { path };
    while (static_cast<int>(starts.size()) < parts) {
        for (int64_t i = 0; i < length; i++) {
            advance(path, m, r);
        }
        starts.push_back(path);
    }
    return starts;
}

} // namespace gr::reedmuller
