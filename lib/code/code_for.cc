// SPDX-License-Identifier: GPL-3.0-or-later
//
// Codes of any size. The mother's positions are put in the order 1, a, a^2, ..., 0 of GF(2^m), in
// which it is an extended cyclic code, so that its first K positions decide its word. The first
// K - k are shortened, the next k carry the message, and the rest are cut or repeated to n.
#include "code/mother_rule.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/code_for.h>

namespace gr::reedmuller {
namespace {

constexpr int shortest = 8;
constexpr int longest = 256;

std::vector<int> cyclic_order(const Mother& mother)
{
    const int length = 1 << mother.m;
    std::vector<int> order(length);
    for (int i = 0, power = 1; i < length - 1; i++) {
        order[i] = power;
        power = 2 * power < length ? 2 * power : 2 * power ^ mother.polynomial;
    }
    return order;
}

Code layer_over(const Mother& mother, int n, int k)
{
    const Code plain(mother.m, mother.r);
    const std::vector<int> order = cyclic_order(mother);
    const auto first_sent = order.begin() + (plain.k() - k);
    CodeLayer layer{ mother.m, mother.r };
    layer.shortened.assign(order.begin(), first_sent);
    layer.positions.assign(first_sent, order.end());
    layer.n = n;
    layer.name = plain.name() + " resized to";
    layer.systematic = true;
    return Code(layer);
}

Code code_of_size(int n, int k)
{
    for (int m = floor_log2(n), r = 0; is_power_of_two(n) && r < m; r++) {
        if (Code plain(m, r, true); plain.k() == k) {
            return plain;
        }
    }
    return layer_over(mother_for(n, k), n, k);
}

} // namespace

Code code_for(int n, int k)
{
    if (n < shortest || n > longest || k < 1 || k >= n) {
        refuse("a code of any size has n from ", shortest, " to ", longest,
               " and k from 1 to n - 1, not n = ", n, " and k = ", k);
    }
    Code code = code_of_size(n, k);
    code.d_by_size = true;
    return code;
}

} // namespace gr::reedmuller
