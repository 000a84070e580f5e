// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/stock_constellation.h"

#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/digital/constellation.h>

namespace gr::reedmuller::link {

StockConstellation::StockConstellation(const digital::constellation_sptr& constellation)
{
    if (!constellation) {
        refuse("a constellation is needed, and none was given");
    }
    const unsigned arity = constellation->arity();
    if (arity < 2) {
        refuse("a constellation needs at least 2 points, not ", arity);
    }
    samples = constellation->dimensionality();
    points = constellation->points();
    const std::vector<int> recoding = constellation->pre_diff_code();
    for (size_t value = 0; value < size_t{ 1 } << floor_log2(arity); value++) {
        const auto index =
            constellation->apply_pre_diff_code() ? recoding.at(value) : static_cast<int>(value);
        require_range("each entry of a symbol map", index, 0, arity - 1);
        indices.push_back(index);
    }
}

std::vector<std::complex<float>> StockConstellation::points_by_value() const
{
    std::vector<std::complex<float>> ordered;
    for (const size_t index : indices) {
        ordered.insert(ordered.end(), &points[index * samples], &points[index * samples] + samples);
    }
    return ordered;
}

} // namespace gr::reedmuller::link
