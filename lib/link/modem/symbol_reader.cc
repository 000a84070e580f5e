// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/symbol_reader.h"

#include "common/bits.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace symbol_reading {

using Given = std::complex<float>;
using Wide = std::complex<double>;

constexpr size_t piece = ConstellationModel::lanes;
//! The level and the noise are averaged over so many lengths of the sync word.
constexpr double memory_in_syncs = 8;
//! Gaussian noise hardly ever makes a piece so much noisier than the estimate.
constexpr double sudden_noise = 2.5;
//! As a share of the power, which stands for an Es/N0 of 50 dB.
constexpr double least_noise = 1e-5;

//! The operator would also look for infinities, at some cost.
Wide times(Wide a, Wide b)
{
    return { a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real() };
}

//! The turn from each sample of a noisy carrier to the next. Each longer lag refines the one
//! before.
double frequency_of(const std::vector<Wide>& carrier)
{
    double frequency = 0;
    for (size_t lag = 1; 3 * lag <= 2 * carrier.size(); lag *= 2) {
        Wide sum;
        for (size_t i = lag; i < carrier.size(); i++) {
            sum += times(carrier[i], std::conj(carrier[i - lag]));
        }
        const auto span = static_cast<double>(lag);
        frequency += std::arg(sum * std::polar(1.0, -frequency * span)) / span;
    }
    return frequency;
}

} // namespace symbol_reading

SymbolReader::SymbolReader(const std::vector<uint8_t>& sync_word, SymbolMap map)
    : d_map(std::move(map)),
      d_model(d_map.alphabet(), d_map.samples()),
      d_sync_bits(sync_word.size()),
      d_known((sync_word.size() + 1) / d_map.bits() - 1),
      d_piece(symbol_reading::piece * d_map.samples()),
      d_ratios(symbol_reading::piece * d_model.bits())
{
    for (const std::complex<double> point : d_map.alphabet()) {
        d_peak = std::max(d_peak, std::abs(point));
    }
    // In this order, the frames that are found at one symbol are in the order of their starts.
    for (size_t skipped = d_map.bits(); skipped-- > 0;) {
        for (size_t start = 0; start < d_map.starts(); start++) {
            d_patterns.push_back(
                { skipped, d_map.observations(&sync_word[skipped], d_known, start) });
            const std::complex<float>* symbols =
                searched(d_patterns.back().observations.data(), d_known);
            d_search.add_pattern({ symbols, symbols + d_known });
        }
    }
}

void SymbolReader::append(const float* given, size_t count, std::vector<float>& kept)
{
    if (d_map.observation() == SymbolMap::Observation::symbol) {
        kept.insert(kept.end(), given, given + 2 * count);
        return;
    }
    const size_t start = kept.size();
    kept.resize(start + count * sizes().kept_floats);
    const auto* symbols = reinterpret_cast<const std::complex<float>*>(given);
    auto* observations = reinterpret_cast<std::complex<float>*>(&kept[start]);
    for (size_t i = 0; i < count; d_latest = symbols[i++]) {
        if (d_map.observation() == SymbolMap::Observation::turn) {
            observations[i] = turn_between(d_latest, symbols[i]);
        } else {
            observations[2 * i] = d_latest;
            observations[2 * i + 1] = symbols[i];
        }
    }
}

const std::complex<float>* SymbolReader::searched(const std::complex<float>* observations,
                                                  size_t count)
{
    if (d_map.observation() != SymbolMap::Observation::pair) {
        return observations;
    }
    d_turns.resize(count);
    for (size_t i = 0; i < count; i++) {
        d_turns[i] = turn_between(observations[2 * i], observations[2 * i + 1]);
    }
    return d_turns.data();
}

void SymbolReader::find(const float* kept, size_t count, uint64_t first, std::vector<Sync>& syncs)
{
    const auto* observations = reinterpret_cast<const std::complex<float>*>(kept);
    for (const auto& [position, pattern, fit] :
         d_search.find(searched(observations, count), count)) {
        const uint64_t whole = (first + position) * d_map.bits();
        if (whole >= d_patterns[pattern].skipped_bits) {
            syncs.push_back({ whole - d_patterns[pattern].skipped_bits, fit, pattern });
        }
    }
}

SymbolReader::Signal SymbolReader::signal_of(const std::complex<float>* observations,
                                             const Pattern& pattern)
{
    using namespace symbol_reading;
    // Of a pair, the earlier symbol has been counted already.
    const size_t samples = d_map.samples();
    SymbolSums sums;
    d_carrier.assign(d_known, 0);
    for (size_t i = 0; i < d_known; i++) {
        const Wide y = observations[(i + 1) * samples - 1];
        const Wide x = pattern.observations[(i + 1) * samples - 1];
        if (std::isfinite(std::norm(y)) && (y != 0.0 || x == 0.0)) {
            d_carrier[i] = times(y, std::conj(x));
            sums.add({ 1, std::norm(y), 0, std::norm(x) });
        }
    }
    const bool has_no_loop = d_map.observation() == SymbolMap::Observation::pair;
    const double frequency = has_no_loop ? frequency_of(d_carrier) : 0;
    const auto known = static_cast<double>(d_known);
    const Wide step = std::polar(1.0, -frequency);
    Wide back = std::polar(1.0, frequency * (known - 1) / 2);
    Wide correlation;
    for (const Wide& sample : d_carrier) {
        correlation += times(sample, back);
        back = times(back, step);
    }
    // This brings any input to about the size of the points.
    const double scale = std::sqrt(sums.xx / sums.yy);
    sums.xy = scale * std::abs(correlation);
    sums.yy = sums.xx;
    sums.scale(static_cast<double>(samples));
    sums.symbols /= static_cast<double>(samples);
    return { scale, PhaseTracker(known, std::arg(correlation), frequency, has_no_loop), sums };
}

SignalLevels SymbolReader::levels_of(const SymbolSums& sums) const
{
    const double level = std::max(sums.xy.real() / sums.xx, 1e-3);
    const double residue = std::max(sums.residue(level), symbol_reading::least_noise * sums.yy);
    return { level, residue / (sums.symbols * static_cast<double>(d_map.samples())) };
}

void SymbolReader::read(const float* kept, const Sync& sync, size_t bits, float* soft)
{
    const auto* observations = reinterpret_cast<const std::complex<float>*>(kept);
    const Pattern& pattern = d_patterns[sync.pattern];
    const size_t symbols = ceil_div(bits - pattern.skipped_bits, d_map.bits());
    d_soft.resize(pattern.skipped_bits + symbols * d_map.bits());
    Signal signal = signal_of(observations, pattern);
    const size_t header_start = (d_sync_bits - pattern.skipped_bits) / d_map.bits();
    for (size_t first = header_start; first < symbols; first += symbol_reading::piece) {
        demap(observations, first, std::min(symbol_reading::piece, symbols - first), signal,
              &d_soft[pattern.skipped_bits + first * d_map.bits()]);
    }
    std::copy_n(d_soft.begin(), bits, soft);
}

void SymbolReader::demap(const std::complex<float>* observations,
                         size_t first,
                         size_t count,
                         Signal& signal,
                         float* soft)
{
    using namespace symbol_reading;
    const size_t samples = d_map.samples();
    const SignalLevels levels = levels_of(signal.sums);
    // An impulse is cut down to this size, or it would spoil the estimates for the whole frame.
    const double largest = 2 * levels.level * d_peak + 3 * std::sqrt(levels.noise_power);
    const Wide step = std::polar(1.0, -signal.carrier.frequency());
    const auto time = static_cast<double>(first);
    Wide back =
        std::polar(signal.scale, -signal.carrier.phase_at(time + 1 - static_cast<double>(samples)));
    for (size_t i = 0; i < count; i++, back = times(back, step)) {
        Wide turn = back;
        for (size_t sample = i * samples; sample < (i + 1) * samples; sample++) {
            const Wide y = times(observations[first * samples + sample], turn);
            d_piece[sample] =
                Given(std::norm(y) > largest * largest ? y * (largest / std::abs(y)) : y);
            turn = times(turn, step);
        }
    }

    float* const ratios = samples == 1 ? soft : d_ratios.data();
    SymbolSums sums = d_model.weigh(d_piece.data(), count, levels, ratios);
    // A piece that fits far worse than those before it must not be as sure of itself as they were.
    const double noise = sums.residue(levels.level) / static_cast<double>(count * samples);
    if (noise > sudden_noise * levels.noise_power) {
        sums = d_model.weigh(d_piece.data(), count, { levels.level, noise }, ratios);
    }
    // A pair's label goes on with the point before, which is not wanted.
    for (size_t i = 0; samples > 1 && i < count; i++) {
        std::copy_n(&d_ratios[i * d_model.bits()], d_map.bits(), soft + i * d_map.bits());
    }
    if (sums.xx > 0) {
        // Where the points are in doubt, the real part is small, and the angle would overstate it.
        const double error = sums.xy.imag() / std::max(std::abs(sums.xy), levels.level * sums.xx);
        signal.carrier.correct(time + static_cast<double>(count - 1) / 2, sums.symbols, error);
        signal.sums.add(sums);
        const double memory = memory_in_syncs * static_cast<double>(d_known);
        signal.sums.scale(std::min(1.0, memory / signal.sums.symbols));
    }
}

} // namespace gr::reedmuller::link
