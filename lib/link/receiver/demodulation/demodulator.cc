// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/demodulator.h"

#include "link/receiver/demodulation/gain_tracker.h"

#include <cmath>

namespace gr::reedmuller::link {
namespace {

constexpr double unsteady_ratio = 40;
constexpr double jittery_ratio = 500;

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
    d_frequency = sighting.frequency;
    d_known = known;
    d_qpsk = qpsk;
    d_samples = input.excerpt(d_start - static_cast<int64_t>(lead) * d_sps,
                              (baseband_symbols(known.size()) + 2 * Cleaner::margin) * d_sps);
    d_plain.reset();
    d_repaired.reset();
}

Demodulator::Aligned Demodulator::filtered(const Samples& samples)
{
    Aligned burst;
    burst.baseband.halves = d_filter.apply(samples, Cleaner::margin * d_sps,
                                           baseband_symbols(d_known.size()), d_frequency);
    burst.frequency = d_frequency;
    return burst;
}

const Demodulator::Aligned& Demodulator::plain()
{
    if (!d_plain) {
        d_plain = filtered(d_samples);
        d_plain->align(d_synchroniser.acquire(d_plain->baseband));
    }
    return *d_plain;
}

const Demodulator::Repaired& Demodulator::repaired()
{
    if (d_repaired) {
        return *d_repaired;
    }
    Samples samples = d_samples;
    const bool cleaned = d_cleaner.apply(samples);
    Aligned burst = filtered(samples);
    const bool changes = level_changes(burst.baseband.at(0), d_known.size());
    const auto align_by_levelled = [&] {
        burst.align(d_synchroniser.acquire({ levelled(burst.baseband.halves) }));
    };
    align_by_levelled();

    const auto head = burst_format(d_options.weak_signal).body_start();
    const size_t training =
        std::find(d_known.data(), d_known.data() + head, Sample()) - d_known.data();
    const bool echoes = d_equaliser.apply(burst.baseband, d_known.data(), training);

    Baseband unlevelled = burst.baseband;
    burst.baseband.halves = levelled(burst.baseband.halves);
    const Acquisition found = d_synchroniser.acquire(burst.baseband);
    burst.align(found);
    Synchroniser::align(unlevelled, found);
    return d_repaired.emplace(
        Repaired{ std::move(burst), std::move(unlevelled), cleaned || changes || echoes });
}

bool Demodulator::suits(Method method)
{
    return (method != Method::repaired && method != Method::fading) || troubled();
}

Symbols Demodulator::demodulate(Method method, const Samples& known)
{
    const bool repair = method != Method::plain && troubled();
    const Aligned& burst = repair ? repaired().levelled : plain();
    const bool steady = method == Method::plain || method == Method::repaired;
    Path path = d_synchroniser.track(burst.baseband, known, d_qpsk, burst.noise,
                                     d_options.phase_wander * (steady ? 1 : unsteady_ratio));
    Symbols symbols;
    if (method == Method::fading || method == Method::jittery) {
        path.phases.clear();
        const bool fading = method == Method::fading;
        symbols =
            Synchroniser::read(fading ? repaired().unlevelled : burst.baseband, path, known.size());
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
    symbols.frequency += burst.frequency;
    d_delay = burst.delay;
    return symbols;
}

} // namespace gr::reedmuller::link
