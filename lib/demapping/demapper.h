// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demapping/constellation_model.h"

#include <optional>

namespace gr::reedmuller {

/*!
 * Symbols to exact log-likelihood ratios, with the level and the noise estimated unless given.
 *
 * The estimates are those of greatest likelihood, found by expectation maximisation. The weights
 * that give the ratios also give the next step, so following a slow change costs nothing. Steps
 * creep from a bad start, though, so recent symbols are also fitted afresh: often after a jump in
 * power, and otherwise now and then.
 *
 * A sudden fall in power may be the end of a burst. The burst's estimates are then held, until its
 * power returns or what follows shows itself to be a signal and not noise.
 *
 * No symbol waits for later ones. Only a stream's first fit looks ahead, at those that came with
 * it.
 */
class Demapper
{
public:
    explicit Demapper(ConstellationModel model);

    //! Nothing means that it is to be estimated.
    void give(std::optional<double> level, std::optional<double> noise_power);
    //! Forgets the estimates.
    void restart();

    //! Writes the ratios. A symbol that is not usable gives zeros.
    void demap(const std::complex<float>* samples, size_t symbols, float* ratios);

    //! These two are empty until there is a symbol to estimate from.
    std::optional<SignalLevels> levels() const { return d_levels; }
    //! Es/N0.
    std::optional<double> snr_db() const;

private:
    struct Symbols {
        const std::complex<float>* samples;
        size_t count;
    };

    //! Adds those that are usable to the history.
    void remember(const std::complex<float>* samples, size_t symbols, bool all_are_usable);
    void fit_ahead(const std::complex<float>* samples, size_t symbols);
    void learn_from(const SymbolSums& segment);
    void follow_a_jump(bool upwards);
    void review();
    //! Whether one step of a fresh fit already does better than the estimates.
    bool looks_wrong();
    void adopt(const SignalLevels& levels, const Symbols& symbols);

    //! Or all of the history, if that has fewer.
    Symbols latest(size_t symbols) const;
    double power_of(const Symbols& symbols) const;
    SymbolSums sums_over(const Symbols& symbols, const SignalLevels& levels);
    double log_likelihood(const Symbols& symbols, const SignalLevels& levels);
    //! Whether the levels explain the symbols clearly better than noise of the same power does.
    bool is_signal(const Symbols& symbols, const SignalLevels& levels);
    SignalLevels likeliest(const SymbolSums& sums) const;
    SignalLevels within_limits(const SignalLevels& levels, double power) const;
    SignalLevels first_guess(const Symbols& symbols) const;
    SignalLevels fit(const Symbols& symbols);

    ConstellationModel d_model;
    std::optional<double> d_given_level;
    std::optional<double> d_given_noise;

    std::optional<SignalLevels> d_levels;
    //! What the levels rest on. Older symbols count for less.
    SymbolSums d_sums;
    //! How many symbols the latest fit saw.
    size_t d_fitted = 0;
    bool d_holding = false;

    //! The segment that is not yet whole.
    SymbolSums d_segment;
    //! Since the start or the latest jump: the latest usable symbols, how many there have been in
    //! whole segments, and their recent mean energy.
    std::vector<std::complex<float>> d_history;
    size_t d_remembered = 0;
    size_t d_age = 0;
    double d_power = 0;
};

} // namespace gr::reedmuller
