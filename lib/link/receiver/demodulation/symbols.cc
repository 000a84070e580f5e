// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/symbols.h"

#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {

Samples Symbols::weighted() const
{
    Samples result = values;
    for (size_t i = 0; i < weights.size(); i++) {
        result[i] *= weights[i];
    }
    return result;
}

void Symbols::distrust_noisy_stretches(bool qpsk)
{
    constexpr size_t reach = 6;
    const size_t count = values.size();
    weights.resize(count, 1);
    const Sample corner = qpsk ? Sample(1, 1) * std::sqrt(0.5F) : 1;
    std::vector<float> misses(count);
    for (size_t i = 0; i < count; i++) {
        const Sample folded(std::abs(values[i].real()), std::abs(values[i].imag()));
        misses[i] = weights[i] * std::norm(folded - corner);
    }
    std::vector<float> around(count);
    for (size_t i = 0; i < count; i++) {
        around[i] = std::accumulate(misses.data() + i - std::min(i, reach),
                                    misses.data() + std::min(i + reach + 1, count), 0.0F);
    }
    const float usual = 1.5F * quantile(around, 0.5) + 1e-3F;
    for (size_t i = 0; i < count; i++) {
        weights[i] *= usual / std::max(around[i], usual);
    }
    const double mean = std::accumulate(weights.begin(), weights.end(), 1e-30) / count;
    for (float& weight : weights) {
        weight = static_cast<float>(weight / mean);
    }
}

Fit fit(const Symbols& symbols, const Samples& sent, size_t first)
{
    double along = 0;
    double power = 0;
    double count = 1e-30;
    for (size_t i = first; i < symbols.values.size(); i++) {
        if (sent[i] != Sample()) {
            const double weight = symbols.weights.empty() ? 1 : symbols.weights[i];
            along += weight * times(symbols.values[i], std::conj(sent[i])).real();
            power += weight * std::norm(std::complex<double>(symbols.values[i]));
            count += weight;
        }
    }
    // In this order, the limits also replace NaN.
    const double gain = std::max(1e-3, along / count);
    return { static_cast<float>(gain),
             static_cast<float>(
                 std::clamp(std::max(0.0, power / count / squared(gain) - 1), 1e-6, 1e6)) };
}

PilotCheck check_pilots(const Symbols& symbols, const Samples& known, size_t head)
{
    const Symbols start{ { symbols.values.data(), symbols.values.data() + head }, {} };
    const Fit found = fit(start, known);
    // With less, a mild distortion would count as a mismatch.
    const float usual_noise = std::max(found.noise, 0.25F);

    // The log-likelihood ratio of the pilots so far against other symbols peaks where they end.
    double ratio = 0;
    double peak = 0;
    size_t in_place = head;
    for (size_t i = head; i < known.size(); i++) {
        if (known[i] != Sample()) {
            const Sample value = symbols.values[i] / found.gain;
            const float weight = symbols.weights.empty() ? 1 : symbols.weights[i];
            const float noise = usual_noise / std::clamp(weight, 1e-6F, 1.0F);
            ratio += std::log1p(1 / noise) - std::norm(value - known[i]) / noise +
                     std::norm(value) / (1 + noise);
        }
        if (ratio >= peak) {
            peak = ratio;
            in_place = i + 1;
        }
    }
    return { in_place, peak - ratio };
}

} // namespace gr::reedmuller::link
