// SPDX-License-Identifier: GPL-3.0-or-later
//
// The recursive (Plotkin) decoder in plain loops. lanes/recursive.h describes it.
#include "common/bits.h"
#include "decoders/reference/reference.h"

#include <numeric>

namespace gr::reedmuller::reference {
namespace {

Bits decode_parity(const Values& x)
{
    Bits word = hard_decision(x);
    const auto weaker = [](double a, double b) { return std::abs(a) < std::abs(b); };
    word[std::min_element(x.begin(), x.end(), weaker) - x.begin()] ^=
        std::accumulate(word.begin(), word.end(), 0) % 2;
    return word;
}

} // namespace

Bits decode_recursive(const Values& x, int r)
{
    const int m = floor_log2(x.size());
    if (r == 0) {
        return Bits(x.size(), static_cast<uint8_t>(std::accumulate(x.begin(), x.end(), 0.0) < 0));
    }
    if (r == m) {
        return hard_decision(x);
    }
    if (r == m - 1) {
        return decode_parity(x);
    }
    if (r == 1) {
        return decode_first_order(x);
    }
    const int half = 1 << (m - 1);
    const Bits v = decode_recursive(project(x, half), r - 1);
    Values sum(half);
    for (int i = 0; i < half; i++) {
        sum[i] = x[i] + (1 - 2 * v[i]) * x[half + i];
    }
    Bits word = decode_recursive(sum, r);
    for (int i = 0; i < half; i++) {
        word.push_back(word[i] ^ v[i]);
    }
    return word;
}

} // namespace gr::reedmuller::reference
