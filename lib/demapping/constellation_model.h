// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! A received symbol is `level` times a point, plus Gaussian noise of this power in each sample.
struct SignalLevels {
    double level;
    double noise_power;
};

//! Sums over received symbols y, each averaged over the points x that it may have been.
struct SymbolSums {
    double symbols = 0;
    double yy = 0;
    //! Of y times the conjugate of x, so its angle is the phase that y has left in it.
    std::complex<double> xy = 0;
    double xx = 0;
    //! Without the term -ln(pi noise_power) of each sample.
    double log_likelihood = 0;

    void add(const SymbolSums& other);
    void scale(double factor);
    //! What is left of yy once `level` times each point is taken from its symbol.
    double residue(double level) const { return yy - 2 * level * xy.real() + level * level * xx; }
};

/*!
 * Weighs received symbols against every point of a constellation, one symbol a vector lane.
 *
 * Where some of a label's bits choose the real part and the others the imaginary part, as in square
 * QAM, the two axes are independent. Each is then weighed alone, which takes 2 x 16 points in place
 * of 256. Results are the same on every CPU. An object has scratch space, so one thread uses it.
 */
class ConstellationModel
{
public:
    //! Symbols are weighed so many at a time.
    static constexpr size_t lanes = 32;

    //! `points` has `samples` numbers for each label in turn, and a power of two of labels.
    explicit ConstellationModel(const std::vector<std::complex<float>>& points, size_t samples = 1);

    size_t bits() const { return d_bits; }
    size_t samples() const { return d_samples; }
    //! The points' mean energy.
    double energy() const { return d_energy; }
    //! False for a symbol that is not finite, or is silence where no point is.
    bool is_usable(const std::complex<float>* symbol) const;

    /*!
     * Writes bits() exact log-likelihood ratios for each symbol, the label's highest bit first.
     * Positive means 1, and a symbol that is not usable gives zeros. `fades`, if given, multiplies
     * the level of each symbol.
     */
    void demap(const std::complex<float>* symbols,
               size_t count,
               const SignalLevels& levels,
               float* ratios,
               const float* fades = nullptr);
    //! The sums over the usable symbols. Given `ratios`, it finds those in place of the likelihood.
    SymbolSums weigh(const std::complex<float>* symbols,
                     size_t count,
                     const SignalLevels& levels,
                     float* ratios = nullptr);

    template <typename T>
    struct alignas(64) Lanes : std::array<T, lanes> {
    };

    //! Some of a symbol's real numbers, with the bits that choose them and nothing else.
    struct Part {
        size_t first_axis;
        size_t axes;
        //! The place among a symbol's ratios of each of its bits, the highest first.
        std::vector<size_t> bits;
        //! For each of its labels: `axes` coordinates, and their energy.
        std::vector<float> coordinates;
        std::vector<float> energies;
    };

    //! A row for each axis, for each label of a part, or for each bit.
    struct Scratch {
        std::vector<Lanes<float>> received, scaled, means, scores, fractions, ratios;
        std::vector<Lanes<int32_t>> halvings;
        //! The last symbols of a call, filled up with zeros.
        std::vector<std::complex<float>> padded;
    };

private:
    double energy_of(const std::complex<float>* symbol) const;

    size_t d_samples;
    size_t d_bits;
    double d_energy = 0;
    //! Its square root.
    double d_size = 0;
    bool d_has_silent_point = false;
    //! Their points are scaled to a mean energy of 1 in all.
    std::vector<Part> d_parts;
    Scratch d_scratch;
};

} // namespace gr::reedmuller
