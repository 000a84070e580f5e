// SPDX-License-Identifier: GPL-3.0-or-later
//
// Min-sum projection (equation (4)), the Hadamard transform, first-order decoding and the votes
// of aggregation (equation (6)), in plain loops on one frame.
#include "common/bits.h"
#include "decoders/reference/reference.h"

namespace gr::reedmuller::reference {

double min_sum(double x, double y) { return std::max(std::min(x, y), -std::max(x, y)); }

Values project(const Values& x, int b)
{
    Values projected(x.size() / 2);
    for (int t = 0; t < static_cast<int>(projected.size()); t++) {
        const int z = coset_leader(t, b);
        projected[t] = min_sum(x[z], x[z ^ b]);
    }
    return projected;
}

Bits hard_decision(const Values& x)
{
    Bits bits(x.size());
    std::transform(x.begin(), x.end(), bits.begin(), [](double value) { return value < 0; });
    return bits;
}

Values hadamard(Values x)
{
    const size_t n = x.size();
    for (size_t step = 1; step < n; step *= 2) {
        for (size_t i = step; i < n; i = (i + 1) | step) {
            const double low = x[i ^ step];
            x[i ^ step] = low + x[i];
            x[i] = low - x[i];
        }
    }
    return x;
}

Bits decode_first_order(const Values& soft)
{
    const Values x = hadamard(soft);
    const size_t n = x.size();
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const size_t peak = std::max_element(x.begin(), x.end(), smaller) - x.begin();
    Bits word(n);
    for (size_t t = 0; t < n; t++) {
        word[t] = parity(peak & t) ^ static_cast<int>(x[peak] < 0);
    }
    return word;
}

Values votes_of(const Values& x, int b, const Bits& decoded)
{
    Values votes(x.size());
    for (int t = 0; t < static_cast<int>(decoded.size()); t++) {
        const int z = coset_leader(t, b);
        const double sign = 1 - 2 * decoded[t];
        votes[z] = sign * x[z ^ b];
        votes[z ^ b] = sign * x[z];
    }
    return votes;
}

bool is_codeword(Bits word, int r)
{
    const size_t n = word.size();
    for (size_t step = 1; step < n; step *= 2) {
        for (size_t z = step; z < n; z = (z + 1) | step) {
            word[z] ^= word[z ^ step];
        }
    }
    for (size_t mask = 0; mask < n; mask++) {
        if (word[mask] != 0 && popcount(mask) > r) {
            return false;
        }
    }
    return true;
}

} // namespace gr::reedmuller::reference
