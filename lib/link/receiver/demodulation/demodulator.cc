// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/demodulator.h"

#include "link/receiver/demodulation/gain_tracker.h"

#include <cmath>

namespace gr::reedmuller::link {
namespace {

constexpr double unsteady_ratio = 40;
constexpr double jittery_ratio = 500;
//! The plain method follows a smaller drift to within 0.15 radians at 0 dB.
constexpr double least_drift = 1e-6;

//! With the margins, and room for a clock that is 1000 ppm off.
size_t baseband_symbols(size_t symbols) { return symbols + symbols / 1000 + 2 * Baseband::margin; }

} // namespace

void Demodulator::Aligned::align(const Acquisition& found)
{
    Synchroniser::align(baseband, found);
    delay += found.delay;
    frequency += found.frequency;
    noise = found.noise;
}

Demodulator::Demodulator(int sps, const ReceiverOptions& options, Cleaner& cleaner)
    : d_sps(sps),
      d_options(options),
      d_cleaner(cleaner),
      d_filter(sps, 512),
      d_synchroniser(burst_format(options.weak_signal)),
      d_equaliser(options.echo_span)
{
}

void Demodulator::load(const InputBuffer& input,
                       const Sighting& sighting,
                       const Samples& known,
                       bool qpsk)
{
    d_start = static_cast<int64_t>(std::floor(sighting.time));
    d_known = known;
    d_qpsk = qpsk;
    d_samples = input.excerpt(d_start - static_cast<int64_t>(lead) * d_sps,
                              (baseband_symbols(known.size()) + 2 * Cleaner::margin) * d_sps);
    d_cleaned.reset();
    d_steady = { { sighting.frequency, 0 } };
    d_drifting.reset();
}

size_t Demodulator::known_head() const
{
    const size_t head = burst_format(d_options.weak_signal).body_start();
    return std::find(d_known.data(), d_known.data() + head, Sample()) - d_known.data();
}

Demodulator::Aligned
Demodulator::filtered(const Samples& samples, const Chirp& carrier, size_t symbols)
{
    const auto filter = [&](const Samples& steady) {
        return d_filter.apply(steady, Cleaner::margin * d_sps, baseband_symbols(symbols),
                              carrier.frequency);
    };
    Aligned burst;
    burst.baseband.halves =
        carrier.drift == 0 ? filter(samples)
                           : filter(without_drift(samples, lead * d_sps, d_sps, carrier.drift));
    burst.frequency = carrier.frequency;
    return burst;
}

const Demodulator::Cleaned& Demodulator::cleaned()
{
    if (!d_cleaned) {
        d_cleaned = { d_samples, false };
        d_cleaned->changed = d_cleaner.apply(d_cleaned->samples);
    }
    return *d_cleaned;
}

Chirp Demodulator::measured_carrier()
{
    Chirp carrier = d_steady.carrier;
    const auto opening = [&](size_t symbols) {
        Aligned burst = filtered(cleaned().samples, carrier, symbols);
        burst.baseband.halves = levelled(burst.baseband.halves);
        return burst;
    };
    // Each estimate is good enough to follow a stretch two or three times as long.
    size_t symbols = burst_format(d_options.weak_signal).preamble;
    carrier += search_chirp(opening(symbols).baseband, d_known, symbols);
    if (known_head() > symbols) {
        symbols = known_head();
        carrier += search_chirp(opening(symbols).baseband, d_known, symbols);
    }
    while (symbols < d_known.size()) {
        symbols = std::min(3 * symbols, d_known.size());
        Aligned burst = opening(symbols);
        burst.align(d_synchroniser.acquire(burst.baseband));
        carrier.frequency = burst.frequency;
        carrier += fit_chirp(
            d_synchroniser.track(burst.baseband, { d_known.data(), d_known.data() + symbols },
                                 d_qpsk, burst.noise, d_options.phase_wander * unsteady_ratio));
        // An overflow gives NaN, which is no frequency to tune to.
        if (!(std::abs(carrier.frequency - d_steady.carrier.frequency) < 1)) {
            return d_steady.carrier;
        }
    }
    return carrier;
}

Demodulator::Tuned& Demodulator::tuned_for(Approach approach)
{
    if (!approach.drifting) {
        return d_steady;
    }
    if (!d_drifting) {
        d_drifting = Tuned{ measured_carrier() };
    }
    return *d_drifting;
}

const Demodulator::Aligned& Demodulator::plain(Tuned& tuned)
{
    if (!tuned.plain) {
        tuned.plain = filtered(d_samples, tuned.carrier, d_known.size());
        tuned.plain->align(d_synchroniser.acquire(tuned.plain->baseband));
    }
    return *tuned.plain;
}

const Demodulator::Repaired& Demodulator::repaired(Tuned& tuned)
{
    if (tuned.repaired) {
        return *tuned.repaired;
    }
    Aligned burst = filtered(cleaned().samples, tuned.carrier, d_known.size());
    const bool changes = level_changes(burst.baseband.at(0), d_known.size());
    burst.align(d_synchroniser.acquire({ levelled(burst.baseband.halves) }));
    const bool echoes = d_equaliser.apply(burst.baseband, d_known.data(), known_head());

    Baseband unlevelled = burst.baseband;
    burst.baseband.halves = levelled(burst.baseband.halves);
    const Acquisition found = d_synchroniser.acquire(burst.baseband);
    burst.align(found);
    Synchroniser::align(unlevelled, found);
    return tuned.repaired.emplace(Repaired{ std::move(burst), std::move(unlevelled),
                                            cleaned().changed || changes || echoes });
}

bool Demodulator::suits(Approach approach)
{
    Tuned& tuned = tuned_for(approach);
    if (approach.drifting && std::abs(tuned.carrier.drift) < least_drift) {
        return false;
    }
    const bool repairs = approach.method == Method::repaired || approach.method == Method::fading;
    return !repairs || repaired(tuned).troubled;
}

Symbols Demodulator::demodulate(Approach approach, const Samples& known)
{
    Tuned& tuned = tuned_for(approach);
    const Method method = approach.method;
    const bool repair = method != Method::plain && repaired(tuned).troubled;
    const Aligned& burst = repair ? repaired(tuned).levelled : plain(tuned);
    Path path =
        d_synchroniser.track(burst.baseband, known, d_qpsk, burst.noise,
                             d_options.phase_wander * (is_steady(method) ? 1 : unsteady_ratio));
    Symbols symbols;
    if (method == Method::fading || method == Method::jittery) {
        path.phases.clear();
        const bool fading = method == Method::fading;
        symbols = Synchroniser::read(fading ? repaired(tuned).unlevelled : burst.baseband, path,
                                     known.size());
        const GainTracker tracker =
            fading ? GainTracker::for_fading(d_options.doppler)
                   : GainTracker::for_jitter(d_options.phase_wander * jittery_ratio);
        tracker.apply(symbols, known, d_qpsk);
    } else {
        symbols = Synchroniser::read(burst.baseband, path, known.size());
    }
    if (repair) {
        symbols.distrust_noisy_stretches(d_qpsk);
    }
    symbols.drift = tuned.carrier.drift;
    symbols.frequency += burst.frequency + symbols.drift * static_cast<double>(known.size()) / 2;
    symbols.time = static_cast<double>(d_start) + burst.delay * d_sps;
    return symbols;
}

} // namespace gr::reedmuller::link
