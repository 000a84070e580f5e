// SPDX-License-Identifier: GPL-3.0-or-later
//
// The recursive (Plotkin) decoder. By equation (2) of the paper a codeword is (u, u ^ v), with v of
// one order less. It decodes v from the min-sum of the halves, then u from their sum with v's signs
// removed, down to codes that it decodes optimally. At order 1 it is the FHT decoder alone.
#pragma once

#include "kernels/lane_kernels.h"

#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

template <typename T>
class RecursivePass
{
public:
    RecursivePass(const Code& code, LaneKernels<T>& kernels)
        : d_kernels(kernels),
          d_m(code.m()),
          d_r(code.r()),
          d_halves(kernels.make_rows(code.n())),
          d_member(kernels.make_rows(2 * code.n()))
    {
    }

    void decode(const T* x, T* word) { decode(x, d_m, d_r, word); }

    //! Decodes x under the map, and gives LaneKernels::score() against `scored`. 1 < r < m - 1.
    void decode_member(
        const T* x, const T* scored, const Permutation& map, T* correlations, uint64_t* packed)
    {
        if (d_kernels.decode_member(x, scored, d_m, d_r, map, correlations, packed)) {
            return;
        }
        const int n = 1 << d_m;
        d_kernels.permute(x, n, map.source, d_member[0]);
        decode(d_member[0], d_member[n]);
        d_kernels.score(scored, n, map.image, d_member[n], correlations, packed);
    }

private:
    void decode(const T* x, int m, int r, T* word)
    {
        if (r == 0) {
            decode_repetition(x, m, word);
        } else if (r == m) {
            d_kernels.hard_decide(x, word, 1 << m);
        } else if (r == m - 1) {
            d_kernels.decode_parity(x, m, word);
        } else if (r == 1) {
            d_kernels.decode_first_order(x, m, word);
        } else if (!d_kernels.decode_recursive(x, m, r, word)) {
            const int half = 1 << (m - 1);
            const int offset = half * d_kernels.lanes();
            T* values = d_halves[half];
            T* v = word + offset;
            d_kernels.project(x, m, half, values);
            decode(values, m - 1, r - 1, v);
            d_kernels.multiply_add(v, x + offset, x, values, half);
            decode(values, m - 1, r, word);
            d_kernels.multiply(word, v, v, half);
        }
    }

    void decode_repetition(const T* x, int m, T* word)
    {
        const int lanes = d_kernels.lanes();
        d_kernels.merge(x, word, 1 << m, Merge::store);
        for (int half = 1 << (m - 1); half > 0; half /= 2) {
            d_kernels.merge(word + half * lanes, word, half, Merge::add);
        }
        d_kernels.hard_decide(word, word, 1);
        for (int half = 1; half < 1 << m; half *= 2) {
            d_kernels.merge(word, word + half * lanes, half, Merge::store);
        }
    }

    LaneKernels<T>& d_kernels;
    int d_m;
    int d_r;
    //! The values of a half of 2^j rows start at row 2^j.
    Rows<T> d_halves;
    //! A member's values, and then its word.
    Rows<T> d_member;
};

} // namespace gr::reedmuller
