// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace gr::reedmuller::link {

//! A received symbol is `level` times a point, plus Gaussian noise of this power in each sample.
struct SignalLevels {
    double level;
    double noise_power;
};

//! Sums over received symbols y, each averaged over the points x that it may have been.
struct SymbolSums {
    double symbols = 0;
    double yy = 0;
    double xy = 0;
    double xx = 0;
    //! Up to a constant for each symbol.
    double log_likelihood = 0;

    void scale(double factor);
};

//! Weighs a received symbol against every point of a constellation.
class ConstellationModel
{
public:
    //! `points` has `samples` numbers for each label in turn, and a power of two of labels.
    ConstellationModel(const std::vector<std::complex<float>>& points, size_t samples);

    size_t bits() const { return d_bits; }
    size_t samples() const { return d_samples; }
    //! The points' mean energy.
    double energy() const { return d_energy; }
    //! False for a symbol that is not finite, or is silence where no point is.
    bool is_usable(const std::complex<float>* symbol) const;
    double energy_of(const std::complex<float>* symbol) const;

    //! Adds a usable symbol to the sums.
    void weigh(const std::complex<float>* symbol, const SignalLevels& levels, SymbolSums& sums);
    //! The exact log-likelihood ratio of a bit of the symbol last weighed. Bit 0 is the highest.
    double ratio(size_t bit) const;

private:
    //! The log of the summed weights of the labels that have `value` under `mask`.
    double log_sum_of_faint(size_t mask, size_t value) const;

    size_t d_samples;
    size_t d_bits;
    std::vector<std::complex<double>> d_points;
    std::vector<double> d_energies;
    double d_energy = 0;

    //! For each label, of the symbol last weighed. The likeliest has a weight of 1.
    std::vector<double> d_correlations;
    std::vector<double> d_log_weights;
    std::vector<float> d_weights;
};

} // namespace gr::reedmuller::link
