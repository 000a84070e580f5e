// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/false_alarm.h"

#include "kernels/conditioning.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

/*!
 * The regularised incomplete beta function I(x; a, b), over x^a (1 - x)^b / (a B(a, b)). This is
 * the continued fraction 8.17.22 of the NIST Digital Library of Mathematical Functions, which
 * converges quickly for x < (a + 1) / (a + b + 2). Libraries give only I itself, which underflows
 * long before 2^k times it is small.
 */
double beta_fraction(double x, double a, double b)
{
    double value = 1;
    double upper = 1;
    double lower = 0;
    const auto extend = [&](double term) {
        lower = 1 / (1 + term * lower);
        upper = 1 + term / upper;
        value *= upper * lower;
    };
    for (int i = 0; i == 0 || std::abs(upper * lower - 1) > 1e-12; i++) {
        if (i > 0) {
            extend(i * (b - i) * x / ((a + 2 * i - 1) * (a + 2 * i)));
        }
        extend(-(a + i) * (a + b + i) * x / ((a + 2 * i) * (a + 2 * i + 1)));
    }
    return 1 / value;
}

} // namespace

WordFit& WordFit::operator+=(const WordFit& other)
{
    correlation += other.correlation;
    energy += other.energy;
    values += other.values;
    message_bits += other.message_bits;
    return *this;
}

WordFit FalseAlarm::fit(const float* soft, const uint8_t* codeword) const
{
    const float peak = largest_ordinary(soft, d_n);
    WordFit fit;
    fit.message_bits = d_k;
    for (int z = 0; z < d_n; z++) {
        // NaN fails the comparison too.
        const double value = std::abs(soft[z]) <= peak ? soft[z] : 0;
        fit.correlation += value * (1 - 2 * (codeword[z] ^ d_positive_bit));
        fit.energy += value * value;
        fit.values += value != 0 ? 1 : 0;
    }
    return fit;
}

double FalseAlarm::log_beta(int64_t values)
{
    if (values != d_beta_values) {
        // std::lgamma() writes to a global variable, so threads cannot share it.
        double beta = values % 2 == 0 ? std::acos(-1.0) : 2;
        for (int64_t fewer = 2 + values % 2; fewer < values; fewer += 2) {
            beta *= static_cast<double>(fewer - 1) / static_cast<double>(fewer);
        }
        d_beta_values = values;
        d_log_beta = std::log(beta);
    }
    return d_log_beta;
}

double FalseAlarm::chance(const WordFit& fit)
{
    if (fit.values < 2 || fit.correlation <= 0) {
        return 1;
    }
    const auto n = static_cast<double>(fit.values);
    const double explained = std::min(1.0, fit.correlation * fit.correlation / (n * fit.energy));
    const double left = 1 - explained;
    const double a = (n - 1) / 2;
    const double b = 0.5;
    const double log_front = a * std::log(left) + b * std::log(explained) - log_beta(fit.values);
    const double log_both_caps =
        left < (a + 1) / (a + b + 2)
            ? log_front + std::log(beta_fraction(left, a, b) / a)
            : std::log1p(-std::exp(log_front) * beta_fraction(explained, b, a) / b);
    const double log_half_the_words = static_cast<double>(fit.message_bits - 1) * std::log(2.0);
    return std::exp(std::min(0.0, log_half_the_words + log_both_caps));
}

} // namespace gr::reedmuller
