// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/pattern_search.h"

#include "common/bits.h"
#include "common/lane_math.h"
#include "common/refuse.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {
namespace pattern_search {

//! Positions are tried so many at a time, one a vector lane, in pieces that stay in the cache.
constexpr size_t lanes = 64;
constexpr size_t piece = 16 * lanes;

/*
 * Noise fits L symbols better than t with a chance of (1 - t)^(L - 2), which is to be e^-14, or one
 * in a million. Points on a line, as in BPSK, leave random data half as many ways to differ.
 */
constexpr double surprise = 14;
constexpr double surprise_on_a_line = 25;

//! Without its mean, a constant stretch has only rounding errors, far below this share of it.
constexpr double least_spread = 1e-6;

//! Writes the sums of `length` terms from each of `count` positions, by doubling. Spoils the terms.
REEDMULLER_VECTOR_CLONES
void sliding_sums(double* terms, size_t length, size_t count, double* REEDMULLER_RESTRICT sums)
{
    std::fill_n(sums, count, 0.0);
    for (size_t span = 1, done = 0; span <= length; span *= 2) {
        if ((length & span) != 0) {
            for (size_t i = 0; i < count; i++) {
                sums[i] += terms[done + i];
            }
            done += span;
        }
        for (size_t i = done; i + 2 * span < count + length; i++) {
            terms[i] += terms[i + span];
        }
    }
}

//! Writes the squared correlations at `lanes` positions. Returns whether any exceeds its threshold.
REEDMULLER_VECTOR_CLONES
bool correlate(const float* real,
               const float* imaginary,
               const std::vector<std::complex<float>>& pattern,
               const double* spreads,
               double least_fit,
               double* REEDMULLER_RESTRICT powers)
{
    std::array<float, lanes> along{};
    std::array<float, lanes> across{};
    for (const std::complex<float>& symbol : pattern) {
        const float re = symbol.real(), im = symbol.imag();
        for (size_t i = 0; i < lanes; i++) {
            along[i] += real[i] * re + imaginary[i] * im;
            across[i] += imaginary[i] * re - real[i] * im;
        }
        real++;
        imaginary++;
    }
    int64_t signs = 0;
    for (size_t i = 0; i < lanes; i++) {
        powers[i] = double{ along[i] } * along[i] + double{ across[i] } * across[i];
        signs |= bit_cast<int64_t>(least_fit * spreads[i] - powers[i]);
    }
    return signs < 0;
}

REEDMULLER_VECTOR_CLONES
void split(const float* symbols,
           size_t count,
           float* REEDMULLER_RESTRICT real,
           float* REEDMULLER_RESTRICT imaginary)
{
    constexpr int32_t exponent = 0x7F800000;
    for (size_t i = 0; i < count; i++) {
        const auto re = bit_cast<int32_t>(symbols[2 * i]);
        const auto im = bit_cast<int32_t>(symbols[2 * i + 1]);
        const int32_t finite =
            -static_cast<int32_t>(std::max(re & exponent, im & exponent) < exponent);
        real[i] = bit_cast<float>(re & finite);
        imaginary[i] = bit_cast<float>(im & finite);
    }
}

} // namespace pattern_search

void PatternSearch::add_pattern(const std::vector<std::complex<float>>& symbols)
{
    std::vector<std::complex<double>> centred(symbols.begin(), symbols.end());
    const auto length = static_cast<double>(centred.size());
    const auto mean =
        std::accumulate(centred.begin(), centred.end(), std::complex<double>()) / length;
    double energy = 0;
    std::complex<double> squares;
    for (std::complex<double>& symbol : centred) {
        symbol -= mean;
        energy += std::norm(symbol);
        squares += symbol * symbol;
    }
    if (!(energy > 0)) {
        refuse("the points of this constellation cannot be told apart");
    }
    const double surprise = std::abs(squares) > 0.9 * energy ? pattern_search::surprise_on_a_line
                                                             : pattern_search::surprise;
    Pattern pattern{ {}, 1 - std::exp(-surprise / (length - 2)) };
    for (const std::complex<double>& symbol : centred) {
        pattern.symbols.emplace_back(symbol / std::sqrt(energy));
    }
    d_patterns.push_back(std::move(pattern));
}

void PatternSearch::load(const std::complex<float>* symbols, size_t count, size_t positions)
{
    using namespace pattern_search;
    const size_t length = d_patterns.front().symbols.size();
    const size_t padded = positions + length - 1;
    d_real.assign(padded, 0);
    d_imaginary.assign(padded, 0);
    split(reinterpret_cast<const float*>(symbols), count, d_real.data(), d_imaginary.data());

    d_terms.resize(padded);
    d_sums.resize(positions);
    d_spreads.resize(positions);
    std::transform(d_real.begin(), d_real.end(), d_imaginary.begin(), d_terms.begin(),
                   [](double re, double im) { return re * re + im * im; });
    sliding_sums(d_terms.data(), length, positions, d_spreads.data());
    const double share_of_mean = (1 - least_spread) / static_cast<double>(length);
    for (const std::vector<float>* axis : { &d_real, &d_imaginary }) {
        std::copy(axis->begin(), axis->end(), d_terms.begin());
        sliding_sums(d_terms.data(), length, positions, d_sums.data());
        std::transform(
            d_spreads.begin(), d_spreads.end(), d_sums.begin(), d_spreads.begin(),
            [=](double spread, double sum) { return spread - share_of_mean * sum * sum; });
    }
}

const std::vector<PatternSearch::Match>& PatternSearch::find(const std::complex<float>* symbols,
                                                             size_t count)
{
    using namespace pattern_search;
    const size_t length = d_patterns.front().symbols.size();
    d_matches.clear();
    for (size_t start = 0; start + length <= count; start += piece) {
        const size_t positions = std::min(piece, count - length + 1 - start);
        load(symbols + start, positions + length - 1, lanes * ceil_div(positions, lanes));
        for (size_t first = 0; first < positions; first += lanes) {
            for (size_t index = 0; index < d_patterns.size(); index++) {
                const auto& [pattern, least_fit] = d_patterns[index];
                std::array<double, lanes> powers;
                if (!correlate(&d_real[first], &d_imaginary[first], pattern, &d_spreads[first],
                               least_fit, powers.data())) {
                    continue;
                }
                for (size_t i = first; i < std::min(first + lanes, positions); i++) {
                    const double power = powers[i - first];
                    if (power > least_fit * d_spreads[i] && std::isfinite(power)) {
                        d_matches.push_back(
                            { start + i, index, static_cast<float>(power / d_spreads[i]) });
                    }
                }
            }
        }
    }
    std::stable_sort(d_matches.begin(), d_matches.end(),
                     [](const Match& a, const Match& b) { return a.position < b.position; });
    return d_matches;
}

} // namespace gr::reedmuller::link
