// SPDX-License-Identifier: GPL-3.0-or-later
//
// Reed's majority logic (1954), on hard decisions. Each coefficient of the highest degree is the
// majority of its check sums. Those monomials are removed from the word, and the next degree
// follows.
#pragma once

#include "decoders/lanes/moebius.h"

#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

template <typename T>
class ReedPass
{
public:
    ReedPass(const Code& code, LaneKernels<T>& kernels)
        : d_kernels(kernels),
          d_m(code.m()),
          d_r(code.r()),
          d_rest(kernels.make_rows(code.n())),
          d_checks(kernels.make_rows(code.n())),
          d_layer(kernels.make_rows(code.n()))
    {
    }

    void decode(const T* x, T* word)
    {
        const int n = 1 << d_m;
        d_kernels.hard_decide(x, d_rest[0], n);
        std::fill_n(word, n * d_kernels.lanes(), 1);
        for (int degree = d_r; degree >= 0; degree--) {
            std::fill_n(d_layer[0], n * d_kernels.lanes(), 1);
            decide_coefficients(d_rest[0], d_m, 0, d_m, degree);
            moebius_transform(d_kernels, d_layer[0], d_m);
            d_kernels.multiply(d_layer[0], word, word, n);
            d_kernels.multiply(d_layer[0], d_rest[0], d_rest[0], n);
        }
    }

private:
    //! Extends `mask` by `missing` bits below `end`, given its 2^m check sums, which it may spoil.
    void decide_coefficients(T* checks, int m, int mask, int end, int missing)
    {
        if (missing == 0) {
            for (int half = 1 << (m - 1); half > 0; half /= 2) {
                d_kernels.merge(checks + half * d_kernels.lanes(), checks, half, Merge::add);
            }
            d_kernels.hard_decide(checks, d_layer[mask], 1);
            return;
        }
        // On +1 and -1, min-sum is XOR.
        T* folded = d_checks[1 << (m - 1)];
        for (int bit = missing - 1; bit < end; bit++) {
            d_kernels.project(checks, m, 1 << bit, folded);
            decide_coefficients(folded, m - 1, mask | 1 << bit, bit, missing - 1);
        }
    }

    LaneKernels<T>& d_kernels;
    int d_m;
    int d_r;
    Rows<T> d_rest;
    //! 2^j check sums start at row 2^j.
    Rows<T> d_checks;
    Rows<T> d_layer;
};

} // namespace gr::reedmuller
