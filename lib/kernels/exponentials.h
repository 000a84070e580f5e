// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace gr::reedmuller {

//! Below this an exponential is taken as 0, since CPUs are slow with the numbers near underflow.
constexpr double least_exponent = -700;

/*!
 * \brief Replaces each of `count` doubles by its exponential, or by its logarithm.
 *
 * Exponents are at most 700, and logarithms are of positive, finite numbers. A back end may replace
 * these plain loops by ones that are within a few units of the last place.
 */
struct Exponentials {
    void (*exp)(double* x, size_t count) = [](double* x, size_t count) {
        std::transform(x, x + count, x,
                       [](double one) { return one < least_exponent ? 0 : std::exp(one); });
    };
    void (*log)(double* x, size_t count) = [](double* x, size_t count) {
        std::transform(x, x + count, x, [](double one) { return std::log(one); });
    };
};

} // namespace gr::reedmuller
