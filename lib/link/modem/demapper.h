// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/modem/constellation_model.h"

#include <optional>

namespace gr::reedmuller::link {

/*!
 * Symbols to exact log-likelihood ratios, with the level and the noise estimated unless given.
 *
 * The estimates are those of greatest likelihood, found by expectation maximisation. The weights
 * that give the ratios also give the next step, so following a slow change costs nothing. Steps
 * creep from a bad start, though, so recent symbols are also fitted afresh: often after a jump in
 * power, and otherwise now and then.
 *
 * No symbol waits for later ones. Only a stream's first fit looks ahead, at those that came with
 * it.
 */
class Demapper
{
public:
    explicit Demapper(ConstellationModel model) : d_model(std::move(model)) {}

    //! Nothing means that it is to be estimated.
    void give(std::optional<double> level, std::optional<double> noise_power);
    //! Forgets the estimates.
    void restart();

    //! Writes the ratios, times `gain`. A symbol that is not usable gives zeros.
    void demap(const std::complex<float>* samples, size_t symbols, float gain, float* ratios);

    //! These two are empty until there is a symbol to estimate from.
    std::optional<SignalLevels> levels() const { return d_levels; }
    //! Es/N0.
    std::optional<double> snr_db() const;

private:
    using Symbols = std::vector<std::complex<float>>;

    bool estimates() const { return !d_given_level || !d_given_noise; }
    void fit_ahead(const std::complex<float>* samples, size_t symbols);
    void learn_from(const std::complex<float>* symbol);
    //! Drops what came before the latest segment, if that has quite another power.
    void notice_a_jump();
    void review();
    void adopt(const SignalLevels& levels, const Symbols& symbols);

    Symbols latest(size_t symbols) const;
    SymbolSums sums_over(const Symbols& symbols, const SignalLevels& levels);
    double log_likelihood(const Symbols& symbols, const SignalLevels& levels);
    SignalLevels likeliest(const SymbolSums& sums) const;
    SignalLevels within_limits(const SignalLevels& levels, double power) const;
    SignalLevels fit(const Symbols& symbols);

    ConstellationModel d_model;
    std::optional<double> d_given_level;
    std::optional<double> d_given_noise;

    std::optional<SignalLevels> d_levels;
    //! Older symbols count for less.
    SymbolSums d_sums;
    Symbols d_history;
    //! Usable symbols since the start or the latest jump, and how many a fit has already seen.
    size_t d_age = 0;
    size_t d_fitted = 0;
};

} // namespace gr::reedmuller::link
