// SPDX-License-Identifier: GPL-3.0-or-later
#include "demapping/demapper.h"

#include "common/bits.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::reedmuller {
namespace demapping {

//! Symbols between steps of the estimates.
constexpr size_t segment = ConstellationModel::lanes;
//! Symbols that the estimates average over, and between reviews.
constexpr size_t memory = 1024;
constexpr size_t reviewed = 256;
//! A review is left out if a glance at so many symbols finds nothing, but not for ever.
constexpr size_t glanced_at = 96;
constexpr size_t longest_unreviewed = 16 * memory;
//! A segment of noise is so far from its mean power about twice in a million times.
constexpr double jump = 2.8;
//! A fit to the reviewed symbols gains so much log-likelihood by chance once in 3000 times.
constexpr double telling_gain = 8;
constexpr int fitting_rounds = 4;
constexpr double longest_leap = 16;
//! The least shares of the power, which keep the estimated SNR from -20 to 60 dB.
constexpr double least_signal = 1e-2;
constexpr double least_noise = 1e-6;

bool is_jump(double from, double to) { return to > jump * from || jump * to < from; }

} // namespace demapping

Demapper::Demapper(ConstellationModel model)
    : d_model(std::move(model)), d_history(4 * demapping::memory * d_model.samples())
{
}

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
    d_sums = d_segment = {};
    d_holding = false;
    d_remembered = d_age = d_fitted = 0;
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

void Demapper::demap(const std::complex<float>* samples, size_t symbols, float* ratios)
{
    if (d_given_level && d_given_noise) {
        d_model.demap(samples, symbols, { *d_given_level, *d_given_noise }, ratios);
        return;
    }
    while (symbols > 0) {
        if (!d_levels && d_model.is_usable(samples)) {
            fit_ahead(samples, symbols);
        }
        size_t count = 1;
        if (d_levels) {
            count = std::min(symbols, demapping::segment - static_cast<size_t>(d_segment.symbols));
            const SymbolSums sums = d_model.weigh(samples, count, *d_levels, ratios);
            remember(samples, count, sums.symbols == static_cast<double>(count));
            d_segment.add(sums);
        } else {
            std::fill_n(ratios, d_model.bits(), 0.0F);
        }
        if (d_segment.symbols == demapping::segment) {
            learn_from(std::exchange(d_segment, {}));
        }
        symbols -= count;
        samples += count * d_model.samples();
        ratios += count * d_model.bits();
    }
}

void Demapper::remember(const std::complex<float>* samples, size_t symbols, bool all_are_usable)
{
    const size_t size = d_model.samples();
    if ((d_remembered + symbols) * size > d_history.size()) {
        const Symbols kept = latest(demapping::memory);
        std::copy_n(kept.samples, kept.count * size, d_history.begin());
        d_remembered = kept.count;
    }
    const size_t run = all_are_usable ? symbols : 1;
    for (size_t i = 0; i < symbols; i += run) {
        if (all_are_usable || d_model.is_usable(samples + i * size)) {
            std::copy_n(samples + i * size, run * size, &d_history[d_remembered * size]);
            d_remembered += run;
        }
    }
}

void Demapper::fit_ahead(const std::complex<float>* samples, size_t symbols)
{
    remember(samples, std::min(symbols, demapping::memory), false);
    // It looks no further than the first jump in power.
    const Symbols all = latest(demapping::memory);
    Symbols ahead{ all.samples, std::min(all.count, demapping::segment) };
    const double power = power_of(ahead);
    while (ahead.count + demapping::segment <= all.count &&
           !demapping::is_jump(power, power_of({ all.samples + ahead.count * d_model.samples(),
                                                 demapping::segment }))) {
        ahead.count += demapping::segment;
    }
    adopt(fit(ahead), ahead);
    d_remembered = 0;
}

void Demapper::learn_from(const SymbolSums& sums)
{
    using namespace demapping;
    const double power = sums.yy / segment;
    if (d_age > 0 && is_jump(d_power, power)) {
        follow_a_jump(power > d_power);
        // The jump lies within this segment, which therefore says nothing sure of either side.
        d_remembered = d_age = 0;
        return;
    }
    d_age += segment;
    const double share = segment / static_cast<double>(std::min(d_age, memory));
    d_power = share * power + (1 - share) * d_power;
    if (!d_holding) {
        d_sums.add(sums);
        d_levels = likeliest(d_sums);
        d_sums.scale(std::min(1.0, memory / d_sums.symbols));
    }
    if (d_age % memory == 0 || is_power_of_two(static_cast<int64_t>(d_age))) {
        review();
    }
}

void Demapper::follow_a_jump(bool upwards)
{
    using namespace demapping;
    if (d_holding) {
        return;
    }
    // The segment before the jump may have some of the gap in it too.
    if (Symbols burst = latest(std::min(d_age + segment, memory));
        !upwards && burst.count > 2 * segment) {
        burst.count -= 2 * segment;
        const SignalLevels levels = fit(burst);
        if (is_signal(burst, levels)) {
            adopt(levels, burst);
            d_holding = true;
            return;
        }
    }
    const Symbols symbols = latest(segment);
    adopt(fit(symbols), symbols);
    d_fitted = 0;
}

void Demapper::review()
{
    using namespace demapping;
    if (!d_holding && d_age > d_fitted && d_age <= memory) {
        adopt(fit(latest(d_age)), latest(d_age));
        return;
    }
    if (d_age >= memory && d_age % longest_unreviewed != 0 && !looks_wrong()) {
        return;
    }
    const Symbols symbols = latest(reviewed);
    const SignalLevels fresh = fit(symbols);
    if (d_holding && jump * d_power < d_sums.yy / d_sums.symbols && !is_signal(symbols, fresh)) {
        return;
    }
    d_holding = false;
    if (log_likelihood(symbols, fresh) >
        log_likelihood(symbols, likeliest(d_sums)) + telling_gain) {
        d_age = symbols.count;
        adopt(fresh, symbols);
    }
}

bool Demapper::looks_wrong()
{
    const Symbols symbols = latest(demapping::glanced_at);
    const SignalLevels rough = likeliest(sums_over(symbols, first_guess(symbols)));
    return d_holding
               ? is_signal(symbols, rough)
               : log_likelihood(symbols, rough) > log_likelihood(symbols, likeliest(d_sums)) + 2;
}

void Demapper::adopt(const SignalLevels& levels, const Symbols& symbols)
{
    d_levels = levels;
    d_sums = sums_over(symbols, levels);
    d_fitted = symbols.count;
}

Demapper::Symbols Demapper::latest(size_t symbols) const
{
    const size_t count = std::min(symbols, d_remembered);
    return { d_history.data() + (d_remembered - count) * d_model.samples(), count };
}

SymbolSums Demapper::sums_over(const Symbols& symbols, const SignalLevels& levels)
{
    return d_model.weigh(symbols.samples, symbols.count, levels);
}

double Demapper::log_likelihood(const Symbols& symbols, const SignalLevels& levels)
{
    return sums_over(symbols, levels).log_likelihood -
           static_cast<double>(symbols.count * d_model.samples()) * std::log(levels.noise_power);
}

bool Demapper::is_signal(const Symbols& symbols, const SignalLevels& levels)
{
    const auto samples = static_cast<double>(symbols.count * d_model.samples());
    const double as_noise = -samples * (1 + std::log(sums_over(symbols, levels).yy / samples));
    return log_likelihood(symbols, levels) > as_noise + demapping::telling_gain;
}

SignalLevels Demapper::likeliest(const SymbolSums& sums) const
{
    const double level = sums.xx > 0 ? d_given_level.value_or(sums.xy.real() / sums.xx) : 0;
    return within_limits(
        { level, sums.residue(level) / (sums.symbols * static_cast<double>(d_model.samples())) },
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

double Demapper::power_of(const Symbols& symbols) const
{
    double power = 0;
    for (size_t i = 0; i < symbols.count * d_model.samples(); i++) {
        power += std::norm(std::complex<double>(symbols.samples[i]));
    }
    return power / static_cast<double>(symbols.count);
}

SignalLevels Demapper::first_guess(const Symbols& symbols) const
{
    const double power = power_of(symbols);
    // Steps are quick from too little noise, and slow from too much.
    return within_limits({ std::sqrt(power / d_model.energy()), 0 }, power);
}

SignalLevels Demapper::fit(const Symbols& symbols)
{
    const auto step = [&](const SignalLevels& from) { return likeliest(sums_over(symbols, from)); };
    const SymbolSums start = sums_over(symbols, first_guess(symbols));
    const double power = start.yy / start.symbols;
    SignalLevels levels = likeliest(start);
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

} // namespace gr::reedmuller
