// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/message_order.h"

#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/code.h>

#include <algorithm>

namespace gr::reedmuller {
namespace {

std::vector<uint16_t> monomials_counting_up(int m, int r)
{
    std::vector<uint16_t> masks;
    for (int mask = 0; mask < 1 << m; mask++) {
        if (popcount(mask) <= r) {
            masks.push_back(mask);
        }
    }
    return masks;
}

//! Within a degree, as in a dictionary: x0 x1, x0 x2, ..., x1 x2, ...
std::vector<uint16_t> monomials_by_degree(int m, int r, bool rising)
{
    std::vector<uint16_t> masks = monomials_counting_up(m, r);
    std::sort(masks.begin(), masks.end(), [rising](int a, int b) {
        if (popcount(a) != popcount(b)) {
            return (popcount(a) < popcount(b)) == rising;
        }
        const int first_difference = (a ^ b) & -(a ^ b);
        return (a & first_difference) != 0;
    });
    return masks;
}

} // namespace

// Encoded files store an order's place in this list, so a new one goes last.
std::vector<std::string> message_orders() { return { "paper", "octave", "komm", "sionna" }; }

MessageOrder message_order(const std::string& name, int m, int r)
{
    if (name == "paper") {
        return {};
    }
    if (name == "octave" || name == "komm") {
        return { monomials_by_degree(m, r, name == "octave"), false };
    }
    if (name == "sionna") {
        // Row i of the polar transform is 1 where a position has no bit that i lacks.
        const std::vector<uint16_t> masks = monomials_counting_up(m, r);
        return { { masks.rbegin(), masks.rend() }, true };
    }
    refuse("unknown order '", name, "' of message bits; use one of ", listed(message_orders()));
}

} // namespace gr::reedmuller
