// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/false_alarm.h"

#include "common/float_bits.h"
#include "decoders/soft/double_row.h"
#include "kernels/conditioning.h"

#include <algorithm>
#include <array>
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

//! Leaves out the values above `peak`. It adds in a fixed order, so every CPU gives the same sums.
REEDMULLER_VECTOR_CLONES
WordFit fit_below(float peak, const float* soft, const uint8_t* codeword, size_t n)
{
    constexpr size_t lanes = DoubleRow::lanes;
    constexpr size_t step = 64;
    DoubleRow correlation{};
    DoubleRow energy{};
    int32_t values = 0;
    for (size_t first = 0; first < n; first += step) {
        const size_t count = std::min(step, n - first);
        std::array<double, step + lanes> agreement;
        for (size_t z = 0; z < count; z++) {
            // Whole numbers vectorise where floats may not, and NaN's bits are above any peak's.
            const uint32_t bits = bits_of(soft[first + z]);
            const uint32_t size = bits & ~sign_bit;
            const uint32_t kept = size <= bits_of(peak) && size != 0 ? 1 : 0;
            values += static_cast<int32_t>(kept);
            agreement[z] = float_of((bits ^ uint32_t{ codeword[first + z] } << 31) & -kept);
        }
        std::fill_n(&agreement[count], lanes, 0);
        for (size_t z = 0; z < count; z += lanes) {
            const DoubleRow row = DoubleRow::load(&agreement[z]);
            correlation.at += row.at;
            energy.at += row.at * row.at;
        }
    }
    return { correlation.sum(), energy.sum(), values, 0 };
}

} // namespace

WordFit& operator+=(WordFit& whole, const WordFit& part)
{
    whole.correlation += part.correlation;
    whole.energy += part.energy;
    whole.values += part.values;
    whole.message_bits += part.message_bits;
    return whole;
}

WordFit fit_of(const Code& code, int positive_bit, const float* soft, const uint8_t* codeword)
{
    const int n = code.n();
    WordFit fit = fit_below(largest_ordinary(soft, n), soft, codeword, n);
    fit.correlation *= positive_bit == 1 ? -1 : 1;
    fit.message_bits = code.k();
    return fit;
}

void false_alarm_chances(const WordFit* fits, size_t frames, double* chances)
{
    FalseAlarm bound;
    std::transform(fits, fits + frames, chances,
                   [&](const WordFit& fit) { return bound.chance(fit); });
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
