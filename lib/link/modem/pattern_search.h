// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <vector>

namespace gr::reedmuller::link {

/*!
 * Finds known runs of symbols in a stream, at any phase and level.
 *
 * The fit is the share of a stretch's variance that a pattern explains, which is the squared
 * coefficient of correlation. Means are left out, so that points which are off centre, as in on-off
 * keying, do not make every stretch fit. Each fit is summed in one order, wherever a call starts.
 */
class PatternSearch
{
public:
    struct Match {
        size_t position;
        size_t pattern;
        float fit;
    };

    //! Every pattern has the same length.
    void add_pattern(const std::vector<std::complex<float>>& symbols);
    //! The matches that lie within the symbols, by position and then by pattern. Symbols that are
    //! not finite count as 0.
    const std::vector<Match>& find(const std::complex<float>* symbols, size_t count);

private:
    struct Pattern {
        //! With a mean of 0 and an energy of 1.
        std::vector<std::complex<float>> symbols;
        double least_fit;
    };

    //! Loads so many symbols, and finds the spread of the stretch at each of `positions`.
    void load(const std::complex<float>* symbols, size_t count, size_t positions);

    std::vector<Pattern> d_patterns;
    std::vector<float> d_real, d_imaginary;
    //! For each stretch, the energy about its mean.
    std::vector<double> d_spreads;
    std::vector<double> d_terms, d_sums;
    std::vector<Match> d_matches;
};

} // namespace gr::reedmuller::link
