// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/demapper.h"

#include "common/bits.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::reedmuller::link {
namespace demapping {

//! Symbols between steps of the estimates.
constexpr size_t segment = 32;
//! Symbols that the estimates average over, and between reviews.
constexpr size_t memory = 1024;
constexpr size_t reviewed = 256;
//! A segment of noise is so far from its mean power about twice in a million times.
constexpr double jump = 2.8;
//! A fit to the reviewed symbols gains so much log-likelihood by chance once in 3000 times.
constexpr double telling_gain = 8;
constexpr int fitting_rounds = 4;
constexpr double longest_leap = 16;
//! The least shares of the power, which keep the estimated SNR from -20 to 60 dB.
constexpr double least_signal = 1e-2;
constexpr double least_noise = 1e-6;

} // namespace demapping

void Demapper::give(std::optional<double> level, std::optional<double> noise_power)
{
    if (level != d_given_level || noise_power != d_given_noise) {
        d_given_level = level;
        d_given_noise = noise_power;
        restart();
    }
}

void Demapper::restart()
{
    d_levels.reset();
    d_sums = {};
    d_history.clear();
    d_age = d_fitted = 0;
    if (d_given_level && d_given_noise) {
        d_levels = { *d_given_level, *d_given_noise };
    }
}

std::optional<double> Demapper::snr_db() const
{
    if (!d_levels) {
        return std::nullopt;
    }
    return 10 *
           std::log10(d_levels->level * d_levels->level * d_model.energy() / d_levels->noise_power);
}

void Demapper::demap(const std::complex<float>* samples, size_t symbols, float gain, float* ratios)
{
    for (size_t i = 0; i < symbols; i++, samples += d_model.samples(), ratios += d_model.bits()) {
        const bool usable = d_model.is_usable(samples);
        if (usable && !d_levels) {
            fit_ahead(samples, symbols - i);
        }
        if (!usable || !d_levels) {
            std::fill_n(ratios, d_model.bits(), 0.0F);
            continue;
        }
        d_model.weigh(samples, *d_levels, d_sums);
        for (size_t bit = 0; bit < d_model.bits(); bit++) {
            ratios[bit] = static_cast<float>(
                std::clamp<double>(gain * d_model.ratio(bit), -FLT_MAX, FLT_MAX));
        }
        if (estimates()) {
            learn_from(samples);
        }
    }
}

void Demapper::fit_ahead(const std::complex<float>* samples, size_t symbols)
{
    Symbols ahead;
    for (size_t i = 0; i < std::min(symbols, demapping::memory); i++) {
        const std::complex<float>* symbol = samples + i * d_model.samples();
        if (d_model.is_usable(symbol)) {
            ahead.insert(ahead.end(), symbol, symbol + d_model.samples());
        }
    }
    adopt(fit(ahead), ahead);
}

void Demapper::learn_from(const std::complex<float>* symbol)
{
    using namespace demapping;
    if (d_history.size() == 2 * memory * d_model.samples()) {
        d_history = latest(memory);
    }
    d_history.insert(d_history.end(), symbol, symbol + d_model.samples());
    d_age++;
    if (d_age % segment == 0) {
        notice_a_jump();
        d_levels = likeliest(d_sums);
        d_sums.scale(std::min(1.0, memory / d_sums.symbols));
    }
    if (d_age > d_fitted && d_age <= memory && is_power_of_two(static_cast<int64_t>(d_age))) {
        adopt(fit(d_history), d_history);
    } else if (d_age % memory == 0) {
        review();
    }
}

void Demapper::notice_a_jump()
{
    using namespace demapping;
    double energy = 0;
    for (size_t back = 1; back <= segment; back++) {
        energy += d_model.energy_of(&d_history[d_history.size() - back * d_model.samples()]);
    }
    const double usual = segment * (d_sums.yy - energy) / std::max(1.0, d_sums.symbols - segment);
    if (energy > jump * usual || jump * energy < usual) {
        d_history = latest(segment);
        d_age = segment;
        d_fitted = 0;
    }
}

void Demapper::review()
{
    const Symbols symbols = latest(demapping::reviewed);
    const SignalLevels fresh = fit(symbols);
    if (log_likelihood(symbols, fresh) >
        log_likelihood(symbols, likeliest(d_sums)) + demapping::telling_gain) {
        d_history = symbols;
        d_age = demapping::reviewed;
        adopt(fresh, symbols);
    }
}

void Demapper::adopt(const SignalLevels& levels, const Symbols& symbols)
{
    d_levels = levels;
    d_sums = sums_over(symbols, levels);
    d_fitted = symbols.size() / d_model.samples();
}

Demapper::Symbols Demapper::latest(size_t symbols) const
{
    return { d_history.end() - static_cast<ptrdiff_t>(symbols * d_model.samples()),
             d_history.end() };
}

SymbolSums Demapper::sums_over(const Symbols& symbols, const SignalLevels& levels)
{
    SymbolSums sums;
    for (size_t i = 0; i < symbols.size(); i += d_model.samples()) {
        d_model.weigh(&symbols[i], levels, sums);
    }
    return sums;
}

double Demapper::log_likelihood(const Symbols& symbols, const SignalLevels& levels)
{
    return sums_over(symbols, levels).log_likelihood -
           static_cast<double>(symbols.size()) * std::log(levels.noise_power);
}

SignalLevels Demapper::likeliest(const SymbolSums& sums) const
{
    const double level = sums.xx > 0 ? d_given_level.value_or(sums.xy / sums.xx) : 0;
    const double residue = sums.yy - 2 * level * sums.xy + level * level * sums.xx;
    return within_limits(
        { level, residue / (sums.symbols * static_cast<double>(d_model.samples())) },
        sums.yy / sums.symbols);
}

SignalLevels Demapper::within_limits(const SignalLevels& levels, double power) const
{
    // On-off keying can be silent, and no float but 0 has less power than this.
    power = std::max(power, 1e-90);
    const double lowest_level = std::sqrt(demapping::least_signal * power / d_model.energy());
    return { d_given_level.value_or(std::max(levels.level, lowest_level)),
             d_given_noise.value_or(std::max(levels.noise_power, demapping::least_noise * power)) };
}

SignalLevels Demapper::fit(const Symbols& symbols)
{
    double power = 0;
    for (size_t i = 0; i < symbols.size(); i += d_model.samples()) {
        power += d_model.energy_of(&symbols[i]);
    }
    power *= static_cast<double>(d_model.samples()) / static_cast<double>(symbols.size());
    const auto step = [&](const SignalLevels& from) { return likeliest(sums_over(symbols, from)); };

    // Steps are quick from too little noise, and slow from too much.
    SignalLevels levels = step(within_limits({ std::sqrt(power / d_model.energy()), 0 }, power));
    for (int round = 0; round < demapping::fitting_rounds; round++) {
        const SignalLevels once = step(levels);
        const SignalLevels twice = step(once);
        // Each step is about the same share of the one before, so leap to where they would end.
        const auto moved = [](const SignalLevels& from, const SignalLevels& to) {
            return std::complex(std::log(to.level / from.level),
                                std::log(to.noise_power / from.noise_power));
        };
        const std::complex<double> first = moved(levels, once);
        const std::complex<double> second = moved(once, twice);
        if (std::abs(second) < 1e-3) {
            return twice;
        }
        const double share = (second / first).real();
        const double leap =
            share > 0 && share < 1 ? std::min(share / (1 - share), demapping::longest_leap) : 0;
        levels = step(within_limits({ twice.level * std::exp(leap * second.real()),
                                      twice.noise_power * std::exp(leap * second.imag()) },
                                    power));
    }
    return levels;
}

} // namespace gr::reedmuller::link
