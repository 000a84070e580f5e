// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/constellation_model.h"

#include "common/bits.h"
#include "common/refuse.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! A weight below e^-36 is left out, which no sum above e^-18 notices in single precision.
constexpr double negligible_log_weight = -36;
constexpr float least_exact_sum = 1.5e-8F;

float weight_of(double log_weight)
{
    return log_weight > negligible_log_weight ? std::exp(static_cast<float>(log_weight)) : 0;
}

} // namespace

void SymbolSums::scale(double factor)
{
    for (double* sum : { &symbols, &yy, &xy, &xx, &log_likelihood }) {
        *sum *= factor;
    }
}

ConstellationModel::ConstellationModel(const std::vector<std::complex<float>>& points,
                                       size_t samples)
    : d_samples(samples),
      d_bits(ceil_log2(points.size() / samples)),
      d_points(points.begin(), points.end()),
      d_correlations(size_t{ 1 } << d_bits),
      d_log_weights(d_correlations.size()),
      d_weights(d_correlations.size())
{
    for (size_t label = 0; label < d_weights.size(); label++) {
        d_energies.push_back(energy_of(&points[label * samples]));
        d_energy += d_energies.back() / static_cast<double>(d_weights.size());
    }
    if (!std::isfinite(d_energy) || d_energy == 0) {
        refuse("a constellation's points must be finite, and not all 0");
    }
}

double ConstellationModel::energy_of(const std::complex<float>* symbol) const
{
    double energy = 0;
    for (size_t i = 0; i < d_samples; i++) {
        energy += std::norm(std::complex<double>(symbol[i]));
    }
    return energy;
}

bool ConstellationModel::is_usable(const std::complex<float>* symbol) const
{
    const double energy = energy_of(symbol);
    return std::isfinite(energy) &&
           (energy > 0 || std::count(d_energies.begin(), d_energies.end(), 0) > 0);
}

void ConstellationModel::weigh(const std::complex<float>* symbol,
                               const SignalLevels& levels,
                               SymbolSums& sums)
{
    const size_t labels = d_weights.size();
    const double sharpness = levels.level / levels.noise_power;
    double best = -HUGE_VAL;
    for (size_t label = 0; label < labels; label++) {
        double correlation = 0;
        for (size_t i = 0; i < d_samples; i++) {
            const std::complex<double>& point = d_points[label * d_samples + i];
            correlation += point.real() * symbol[i].real() + point.imag() * symbol[i].imag();
        }
        d_correlations[label] = correlation;
        d_log_weights[label] = sharpness * (2 * correlation - levels.level * d_energies[label]);
        best = std::max(best, d_log_weights[label]);
    }
    for (size_t label = 0; label < labels; label++) {
        d_log_weights[label] -= best;
        d_weights[label] = weight_of(d_log_weights[label]);
    }

    double total = 0;
    double xy = 0;
    double xx = 0;
    for (size_t label = 0; label < labels; label++) {
        total += d_weights[label];
        xy += d_weights[label] * d_correlations[label];
        xx += d_weights[label] * d_energies[label];
    }
    const double yy = energy_of(symbol);
    sums.symbols++;
    sums.yy += yy;
    sums.xy += xy / total;
    sums.xx += xx / total;
    sums.log_likelihood += best - yy / levels.noise_power + std::log(static_cast<float>(total));
}

double ConstellationModel::ratio(size_t bit) const
{
    const size_t mask = d_weights.size() >> (bit + 1);
    float zeros = 0;
    float ones = 0;
    for (size_t group = 0; group < d_weights.size(); group += 2 * mask) {
        for (size_t label = group; label < group + mask; label++) {
            zeros += d_weights[label];
            ones += d_weights[label + mask];
        }
    }
    if (zeros < least_exact_sum) {
        return std::log(ones) - log_sum_of_faint(mask, 0);
    }
    if (ones < least_exact_sum) {
        return log_sum_of_faint(mask, mask) - std::log(zeros);
    }
    return std::log(ones / zeros);
}

double ConstellationModel::log_sum_of_faint(size_t mask, size_t value) const
{
    double best = -HUGE_VAL;
    for (size_t label = 0; label < d_weights.size(); label++) {
        best = (label & mask) == value ? std::max(best, d_log_weights[label]) : best;
    }
    float sum = 0;
    for (size_t label = 0; label < d_weights.size(); label++) {
        sum += (label & mask) == value ? weight_of(d_log_weights[label] - best) : 0;
    }
    return best + std::log(sum);
}

} // namespace gr::reedmuller::link
