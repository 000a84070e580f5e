// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/symbol_clock.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {
namespace {

//! Twice the frames, so that a line between two turns loses little.
constexpr size_t turns = 2 * SymbolClockSearch::most_frames;
//! A narrower signal has too few bins to show its shape.
constexpr size_t narrowest_bins = 12;
//! The squared sum of the slopes' products over their summed squares. Chance gives about 4.
constexpr double least_agreement = 50;

//! Sums over stretches of a spectrum, which is a ring.
template <typename Value>
class RingSums
{
public:
    template <typename Values>
    explicit RingSums(const Values& values) : d_running(values.size() + 1)
    {
        for (size_t i = 0; i < values.size(); i++) {
            d_running[i + 1] = d_running[i] + Value(values[i]);
        }
    }

    //! From the bin nearest to `low` to that nearest to `high`.
    Value sum(double low, double high) const
    {
        return before(std::lrint(high) + 1) - before(std::lrint(low));
    }

    Value mean(double low, double high) const
    {
        return sum(low, high) / static_cast<double>(std::lrint(high) + 1 - std::lrint(low));
    }

private:
    Value before(long bin) const
    {
        const auto size = static_cast<long>(d_running.size()) - 1;
        const long rounds = (bin + size) / size - 1;
        return d_running[bin - rounds * size] + static_cast<double>(rounds) * d_running.back();
    }

    std::vector<Value> d_running;
};

} // namespace

SymbolClockSearch::SymbolClockSearch(fft::fft_complex_fwd& transform)
    : d_transform(transform), d_across_frames(turns), d_size(transform.inbuf_length())
{
}

std::optional<SymbolClock> SymbolClockSearch::find(const Samples& spectra, const Power& power)
{
    const Samples even = levelled_spectra(spectra, power);
    const std::vector<Line> lines = lines_of(even);
    std::optional<SymbolClock> best;
    float strongest = 0;
    for (size_t bin = narrowest_bins; bin <= d_size / 2; bin++) {
        if (lines[bin].power > strongest && stands_alone(lines, bin)) {
            if (const auto clock = slopes_apart(bin + lines[bin].fraction, even, power)) {
                best = clock;
                strongest = lines[bin].power;
            }
        }
    }
    return best;
}

Samples SymbolClockSearch::levelled_spectra(const Samples& spectra, const Power& power)
{
    const RingSums<double> sums(power.bins);
    // Fewer frames need more bins to tell the level.
    const double reach = 1 + static_cast<double>(most_frames * d_size) / spectra.size() / 2;
    // Sidelobes and distortion, far below the signal, are not to be lifted with its slopes.
    const float least = power.top / 30 + power.noise;
    Samples even(spectra.size());
    for (size_t bin = 0; bin < d_size; bin++) {
        const auto level = static_cast<float>(sums.mean(bin - reach, bin + reach));
        const float gain = std::sqrt(std::max(0.0F, level - 1.3F * power.noise)) / (level + least);
        for (size_t i = bin; i < spectra.size(); i += d_size) {
            even[i] = spectra[i] * gain;
        }
    }
    return even;
}

std::vector<SymbolClockSearch::Line> SymbolClockSearch::lines_of(const Samples& spectra)
{
    const size_t frames = spectra.size() / d_size;
    Samples swings(spectra.size());
    Sample* in = d_transform.get_inbuf();
    const Sample* out = d_transform.get_outbuf();
    for (size_t first = 0; first < spectra.size(); first += d_size) {
        // The forward transform of the conjugate is the conjugate of the samples.
        std::transform(&spectra[first], &spectra[first] + d_size, in,
                       [](Sample bin) { return std::conj(bin); });
        d_transform.execute();
        std::transform(out, out + d_size, in, [](Sample sample) { return std::norm(sample); });
        d_transform.execute();
        std::copy_n(out, d_size, &swings[first]);
    }

    // A line that lies a fraction of a bin off turns by that fraction from frame to frame.
    std::vector<Line> lines(d_size);
    std::fill_n(d_across_frames.get_inbuf(), turns, Sample());
    const Sample* sums = d_across_frames.get_outbuf();
    for (size_t bin = 0; bin <= d_size / 2; bin++) {
        for (size_t frame = 0; frame < frames; frame++) {
            d_across_frames.get_inbuf()[frame] = swings[frame * d_size + bin];
        }
        d_across_frames.execute();
        const Sample* best = std::max_element(
            sums, sums + turns, [](Sample a, Sample b) { return std::norm(a) < std::norm(b); });
        const double fraction = std::remainder(static_cast<double>(best - sums) / turns, 1);
        lines[bin] = lines[(d_size - bin) % d_size] = { std::norm(*best), fraction };
    }
    // Half a bin up and half a bin down turn alike, but the stronger neighbour tells which it is.
    for (size_t bin = 1; bin < d_size / 2; bin++) {
        const double side = lines[bin + 1].power > lines[bin - 1].power ? 0.25 : -0.25;
        lines[bin].fraction = side + std::remainder(lines[bin].fraction - side, 1);
    }
    return lines;
}

bool SymbolClockSearch::stands_alone(const std::vector<Line>& lines, size_t bin)
{
    // Bursts widen the line, and the window does too.
    const size_t own = 2 + bin / 100;
    for (size_t away = 1; away <= std::max<size_t>(6, bin / 7); away++) {
        const float rival = std::max(lines[bin - away].power, lines[bin + away].power);
        if (rival * (away <= own ? 1.0F : 2.5F) >= lines[bin].power) {
            return false;
        }
    }
    return true;
}

std::optional<SymbolClock>
SymbolClockSearch::slopes_apart(double distance, const Samples& spectra, const Power& power) const
{
    const auto bins = static_cast<size_t>(std::lrint(distance));
    Samples products(d_size);
    std::vector<float> squares(d_size);
    for (size_t frame = 0; frame < spectra.size() / d_size; frame++) {
        const Sample* spectrum = &spectra[frame * d_size];
        const Sample turn(std::polar(1.0, -two_pi * distance * frame));
        for (size_t low = 0, high = bins; low < d_size; low++, high++) {
            high = high == d_size ? 0 : high;
            const Sample product = times(spectrum[high], std::conj(spectrum[low]));
            products[low] += times(product, turn);
            squares[low] += std::norm(product);
        }
    }

    const RingSums<std::complex<double>> product_sums(products);
    const RingSums<double> square_sums(squares);
    const RingSums<double> power_sums(power.bins);
    const auto level = [&](double low, double from, double to) {
        return power_sums.mean(low + from * distance, low + to * distance);
    };
    // Our pulse's slopes reach this far each way from their middles.
    const double reach = 0.175 * distance;
    const auto strength_at = [&](double low) {
        return std::norm(product_sums.sum(low - reach, low + reach));
    };
    std::optional<SymbolClock> best;
    double strongest = 0;
    for (size_t bin = 0; bin < d_size; bin++) {
        // This tries the lower slope's middle at `low`.
        const auto low = static_cast<double>(bin);
        const double strength = strength_at(low);
        if (strength <= strongest ||
            strength < least_agreement * square_sums.sum(low - reach, low + reach) ||
            strength < 10 * std::max(strength_at(low - 2 * reach), strength_at(low + 2 * reach))) {
            continue;
        }
        const double inside = level(low, 0.15, 0.85);
        const double outside = std::max(level(low, -0.3, -0.2), level(low, 1.2, 1.3));
        // The gap between a real signal and its mirror image leaves the middle empty.
        const bool is_filled = level(low, 0.45, 0.55) - outside > 0.2 * (inside - outside);
        if (inside > 0.1 * power.top && outside < 0.6 * inside && is_filled) {
            strongest = strength;
            best = { distance / d_size, std::remainder((low + distance / 2) / d_size, 1),
                     inside / std::max(outside, 1e-9 * inside) - 1 };
        }
    }
    return best;
}

} // namespace gr::reedmuller::link
