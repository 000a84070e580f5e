// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/projection_kernels.h"

namespace gr::reedmuller {

//! Turns a word into its monomials' coefficients, as +1 and -1, or those back into the word.
template <typename T>
void moebius_transform(ProjectionKernels<T>& kernels, T* word, int m)
{
    const int lanes = kernels.lanes();
    for (int step = 1; step < 1 << m; step *= 2) {
        for (int low = 0; low < 1 << m; low += 2 * step) {
            T* high = word + (low + step) * lanes;
            kernels.multiply(word + low * lanes, high, high, step);
        }
    }
}

} // namespace gr::reedmuller
