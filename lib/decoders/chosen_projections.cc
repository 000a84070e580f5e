// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/chosen_projections.h"

#include "common/refuse.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::reedmuller {
namespace {

/*!
 * Walks round the projections in strides of the golden section, which leaves even gaps wherever it
 * stops. Every fourth b would be as even, but those share their low bits, so that a position would
 * hear from only half of the others however often the decoder iterated.
 *
 * Stored flowgraphs hold shares, so this rule must not change.
 */
std::vector<int> spread_share(double share, int first, int count)
{
    if (!(share > 0 && share <= 1)) {
        refuse("a share of the projections must be above 0 and at most 1, not ", share,
               "; give particular ones as a list");
    }
    auto stride = static_cast<int64_t>(std::ceil(0.618 * count));
    while (std::gcd(stride, count) != 1) {
        stride++;
    }
    std::vector<int> chosen(std::max(1L, std::lround(share * count)));
    for (size_t i = 0; i < chosen.size(); i++) {
        chosen[i] = first + static_cast<int>(static_cast<int64_t>(i) * stride % count);
    }
    return chosen;
}

} // namespace

std::vector<int> choose_projections(const Projections& given, int first, int count)
{
    const double* share = std::get_if<double>(&given);
    std::vector<int> chosen =
        share ? spread_share(*share, first, count) : std::get<std::vector<int>>(given);
    if (chosen.empty()) {
        refuse("projections must name at least one");
    }
    std::sort(chosen.begin(), chosen.end());
    for (const int end : { chosen.front(), chosen.back() }) {
        require_range("a projection", end, first, first + count - 1);
    }
    if (const auto twice = std::adjacent_find(chosen.begin(), chosen.end());
        twice != chosen.end()) {
        refuse("projection ", *twice, " is chosen twice");
    }
    return chosen;
}

} // namespace gr::reedmuller
