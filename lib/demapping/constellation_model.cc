// SPDX-License-Identifier: GPL-3.0-or-later
#include "demapping/constellation_model.h"

#include "common/bits.h"
#include "common/lane_math.h"
#include "common/refuse.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

/*
 * In units in which the points x have a mean energy of 1, a received symbol u has the likelihood
 * exp(-snr |u - x|^2). Leaving out |u|^2, which all points share, that is exp(snr score) with
 * score = 2 u.x - |x|^2. A point's weight is that likelihood over the best point's. Weights can be
 * far too small for a float, so each is kept as a fraction near 1 and a number of halvings.
 */
namespace gr::reedmuller {
namespace weighing {

using Sample = std::complex<float>;
using Part = ConstellationModel::Part;
using Scratch = ConstellationModel::Scratch;
using Floats = ConstellationModel::Lanes<float>;
using Doubles = ConstellationModel::Lanes<double>;
using Integers = ConstellationModel::Lanes<int32_t>;
constexpr size_t lanes = ConstellationModel::lanes;

//! With u and snr within this, no product of the two leaves the range of floats.
constexpr double largest = 1e17;
//! So ratios stop growing at 7e8.
constexpr float most_halvings = 1e9F;
constexpr float ln_2 = 0.693147181F;

//! Whether the bits of `mask` alone choose each point's coordinate on that axis.
bool chooses_axis(const std::vector<float>& coordinates, size_t axis, size_t mask)
{
    for (size_t label = 0; 2 * label < coordinates.size(); label++) {
        const float apart = coordinates[2 * label + axis] - coordinates[2 * (label & mask) + axis];
        if (std::abs(apart) > 2 * FLT_EPSILON) {
            return false;
        }
    }
    return true;
}

//! The part that has those axes, of `all_axes`, and the bits of `mask`.
Part part_of(const std::vector<float>& coordinates,
             size_t all_axes,
             size_t first_axis,
             size_t axes,
             size_t mask)
{
    Part part{ first_axis, axes, {}, {}, {} };
    const size_t labels = coordinates.size() / all_axes;
    for (size_t place = 0; labels >> (place + 1) != 0; place++) {
        if ((mask & labels >> (place + 1)) != 0) {
            part.bits.push_back(place);
        }
    }
    for (size_t label = 0; label < labels; label++) {
        if ((label & ~mask) == 0) {
            const float* point = &coordinates[label * all_axes + first_axis];
            part.coordinates.insert(part.coordinates.end(), point, point + axes);
            part.energies.push_back(
                static_cast<float>(std::inner_product(point, point + axes, point, 0.0)));
        }
    }
    return part;
}

std::vector<Part> parts_of(const std::vector<float>& coordinates, size_t axes)
{
    const size_t all_bits = coordinates.size() / axes - 1;
    for (size_t real_bits = 0; axes == 2 && real_bits <= all_bits; real_bits++) {
        if (chooses_axis(coordinates, 0, real_bits) &&
            chooses_axis(coordinates, 1, all_bits ^ real_bits)) {
            std::vector<Part> parts{ part_of(coordinates, 2, 0, 1, real_bits),
                                     part_of(coordinates, 2, 1, 1, all_bits ^ real_bits) };
            // The imaginary axis of BPSK has nothing to weigh.
            if (parts[1].bits.empty() && parts[1].energies[0] < FLT_EPSILON * FLT_EPSILON) {
                parts.pop_back();
            }
            return parts;
        }
    }
    return { part_of(coordinates, axes, 0, axes, all_bits) };
}

//! Makes each lane of `row` the function's value for that lane, which is one vector operation.
template <typename Row, typename Function>
REEDMULLER_INLINE void set(Row& row, const Function& of_lane)
{
    // Else GCC joins rounds of the caller's loop over labels into this one, and gives up on
    // vectors.
    int fence = 0;
    REEDMULLER_OPAQUE(fence);
    REEDMULLER_ROUNDS_ARE_INDEPENDENT
    for (size_t i = 0; i < lanes; i++) {
        row[i] = of_lane(i);
    }
}

//! An assignment would go through memory, and so keep the row out of registers.
template <typename Row>
REEDMULLER_INLINE void copy(const Row& from, Row& to)
{
    set(to, [&](size_t i) { return from[i]; });
}

//! `yes` where `mask` is all ones, and `no` where it is 0.
REEDMULLER_INLINE float chosen(int32_t mask, float yes, float no)
{
    return bit_cast<float>((mask & bit_cast<int32_t>(yes)) | (~mask & bit_cast<int32_t>(no)));
}

//! For an x of 0 or more, where either neighbour would do at a half.
REEDMULLER_INLINE int32_t nearly_rounded(float x) { return static_cast<int32_t>(x + 0.499F); }

REEDMULLER_INLINE float larger(float a, float b) { return a > b ? a : b; }

//! Running sums of rows. Their order is fixed, and so is their rounding.
class Total
{
public:
    template <typename Row>
    REEDMULLER_INLINE void add(const Row& row)
    {
        REEDMULLER_DO_NOT_UNROLL
        for (size_t i = 0; i < 8; i++) {
            d_sums[i] += (double{ row[i] } + row[i + 8]) + (double{ row[i + 16] } + row[i + 24]);
        }
    }
    REEDMULLER_INLINE double value() const
    {
        return ((d_sums[0] + d_sums[4]) + (d_sums[2] + d_sums[6])) +
               ((d_sums[1] + d_sums[5]) + (d_sums[3] + d_sums[7]));
    }

private:
    static_assert(lanes == 32);
    alignas(64) std::array<double, 8> d_sums{};
};

//! SymbolSums, with points of unit energy, and without the likelihood's term in |y|^2.
struct Totals {
    int symbols = 0;
    Total yy, along, across, xx, log_likelihood;
};

//! The work on one set of lanes. It is all compiled into its caller, for that caller's vectors.
class Weighing
{
public:
    REEDMULLER_INLINE Weighing(Scratch& scratch, float snr) : d_rows(scratch), d_snr(snr)
    {
        set(d_total_weight, [](size_t) { return 1.0F; });
    }

    //! `to_unit` takes a symbol to the units of the parts' points.
    REEDMULLER_INLINE void
    load(const float* numbers, const Floats& fades, double to_unit, bool silence_is_usable)
    {
        const size_t axes = d_rows.received.size();
        if (axes == 2) {
            set(d_rows.received[0], [&](size_t i) { return numbers[2 * i]; });
            set(d_rows.received[1], [&](size_t i) { return numbers[2 * i + 1]; });
        } else {
            for (size_t axis = 0; axis < axes; axis++) {
                set(d_rows.received[axis], [&](size_t i) { return numbers[axes * i + axis]; });
            }
        }
        // Without its sign, a float that is not finite has larger bits than any that is.
        Integers peak{};
        for (const Floats& y : d_rows.received) {
            set(peak,
                [&](size_t i) { return std::max(peak[i], bit_cast<int32_t>(y[i]) & INT32_MAX); });
        }
        const int32_t least = silence_is_usable ? 0 : 1;
        const auto most = bit_cast<int32_t>(FLT_MAX);
        set(d_usable, [&](size_t i) { return -((peak[i] >= least) & (peak[i] <= most)); });
        set(d_fade_energies, [&](size_t i) { return fades[i] * fades[i]; });
        for (size_t axis = 0; axis < axes; axis++) {
            Floats& y = d_rows.received[axis];
            set(y, [&](size_t i) { return chosen(d_usable[i], y[i], 0); });
            set(d_rows.scaled[axis], [&](size_t i) {
                const float u = fades[i] * static_cast<float>(to_unit * y[i]);
                return std::copysign(smaller_size(std::abs(u), static_cast<float>(largest)), u);
            });
        }
    }

    //! Two points on one axis, as in BPSK and QPSK, need no logarithm and at most one exponential.
    REEDMULLER_INLINE void weigh_pair(const Part& part, bool averages)
    {
        const Floats& u = d_rows.scaled[part.first_axis];
        const float x0 = part.coordinates[0];
        const float x1 = part.coordinates[1];
        Floats ratio;
        set(ratio, [&](size_t i) {
            return d_snr * (x1 - x0) * (2 * u[i] - (x1 + x0) * d_fade_energies[i]);
        });
        set(d_rows.ratios[part.bits[0]],
            [&](size_t i) { return chosen(d_usable[i], ratio[i], 0); });
        if (!averages) {
            return;
        }
        Floats total, best, mean;
        set(total, [&](size_t i) {
            const float exact = smaller_size(std::abs(ratio[i]) * (1 / ln_2), most_halvings);
            const auto whole = nearly_rounded(exact);
            return 1 + halved(half_to_the(exact - static_cast<float>(whole)), whole);
        });
        set(best, [&](size_t i) { return chosen(bit_cast<int32_t>(ratio[i]) >> 31, x0, x1); });
        set(mean, [&](size_t i) {
            const float other = x0 + x1 - best[i];
            return other + (best[i] - other) / total[i];
        });
        copy(mean, d_rows.means[part.first_axis]);
        // On either point, x^2 is (x0 + x1) x - x0 x1.
        set(d_energy, [&](size_t i) { return d_energy[i] + ((x0 + x1) * mean[i] - x0 * x1); });
        set(d_best_scores,
            [&](size_t i) { return d_best_scores[i] + best[i] * (2 * u[i] - best[i]); });
        set(d_total_weight, [&](size_t i) { return d_total_weight[i] * total[i]; });
    }

    REEDMULLER_INLINE void score(const Part& part)
    {
        Floats best;
        set(best, [](size_t) { return -FLT_MAX; });
        for (size_t label = 0; label < part.energies.size(); label++) {
            Floats score;
            const float energy = part.energies[label];
            set(score, [&](size_t i) { return -energy * d_fade_energies[i]; });
            for (size_t axis = 0; axis < part.axes; axis++) {
                const float twice = 2 * part.coordinates[label * part.axes + axis];
                const Floats& u = d_rows.scaled[part.first_axis + axis];
                set(score, [&](size_t i) { return score[i] + twice * u[i]; });
            }
            set(best, [&](size_t i) { return larger(best[i], score[i]); });
            copy(score, d_rows.scores[label]);
        }
        copy(best, d_best);
    }

    REEDMULLER_INLINE void find_weights(const Part& part)
    {
        const float per_score = d_snr / ln_2;
        for (size_t label = 0; label < part.energies.size(); label++) {
            Floats exact;
            Integers whole;
            set(exact, [&](size_t i) {
                return smaller_size(per_score * (d_best[i] - d_rows.scores[label][i]),
                                    most_halvings);
            });
            set(whole, [&](size_t i) { return nearly_rounded(exact[i]); });
            set(d_rows.fractions[label],
                [&](size_t i) { return half_to_the(exact[i] - static_cast<float>(whole[i])); });
            copy(whole, d_rows.halvings[label]);
        }
    }

    REEDMULLER_INLINE void find_ratios(const Part& part)
    {
        const size_t pairs = part.energies.size() / 2;
        for (size_t bit = 0; bit < part.bits.size(); bit++) {
            Floats ratio;
            find_ratio(pairs, pairs >> bit, ratio);
            set(d_rows.ratios[part.bits[bit]],
                [&](size_t i) { return chosen(d_usable[i], ratio[i], 0); });
        }
    }

    //! Finds the mean point on the part's axes, and adds to the symbols' other totals.
    REEDMULLER_INLINE void average(const Part& part)
    {
        Floats total{};
        Floats energy{};
        for (size_t label = 0; label < part.energies.size(); label++) {
            // The scores have been used, so their rows take the weights.
            Floats& weight = d_rows.scores[label];
            set(weight, [&](size_t i) {
                return halved(d_rows.fractions[label][i], d_rows.halvings[label][i]);
            });
            set(total, [&](size_t i) { return total[i] + weight[i]; });
            set(energy, [&](size_t i) { return energy[i] + weight[i] * part.energies[label]; });
        }
        Floats share;
        set(share, [&](size_t i) { return 1 / total[i]; });
        for (size_t axis = 0; axis < part.axes; axis++) {
            Floats mean{};
            for (size_t label = 0; label < part.energies.size(); label++) {
                const float x = part.coordinates[label * part.axes + axis];
                set(mean, [&](size_t i) { return mean[i] + d_rows.scores[label][i] * x; });
            }
            set(d_rows.means[part.first_axis + axis], [&](size_t i) { return mean[i] * share[i]; });
        }
        set(d_energy, [&](size_t i) { return d_energy[i] + energy[i] * share[i]; });
        set(d_best_scores, [&](size_t i) { return d_best_scores[i] + d_best[i]; });
        set(d_total_weight, [&](size_t i) { return d_total_weight[i] * total[i]; });
    }

    //! Adds the first `count` lanes. The others hold zeros.
    REEDMULLER_INLINE void add_to(Totals& totals, size_t count, bool with_likelihood)
    {
        std::fill(d_usable.begin() + count, d_usable.end(), 0);
        totals.symbols -= std::accumulate(d_usable.begin(), d_usable.end(), 0);
        Doubles row;
        for (size_t axis = 0; axis < d_rows.received.size(); axis += 2) {
            Doubles re, im;
            set(re, [&](size_t i) { return d_rows.received[axis][i]; });
            set(im, [&](size_t i) { return d_rows.received[axis + 1][i]; });
            const Floats& mean_re = d_rows.means[axis];
            const Floats& mean_im = d_rows.means[axis + 1];
            set(row, [&](size_t i) { return re[i] * re[i] + im[i] * im[i]; });
            totals.yy.add(row);
            set(row, [&](size_t i) { return re[i] * mean_re[i] + im[i] * mean_im[i]; });
            totals.along.add(row);
            set(row, [&](size_t i) { return im[i] * mean_re[i] - re[i] * mean_im[i]; });
            totals.across.add(row);
        }
        set(row, [&](size_t i) { return chosen(d_usable[i], d_energy[i], 0); });
        totals.xx.add(row);
        if (with_likelihood) {
            set(row, [&](size_t i) {
                const float of_best = d_snr * d_best_scores[i];
                return chosen(d_usable[i], of_best - 0.5F * minus_two_log(d_total_weight[i]), 0);
            });
            totals.log_likelihood.add(row);
        }
    }

private:
    //! The labels pair off, without and with the bit `mask`. Each side is summed on its own scale.
    REEDMULLER_INLINE void find_ratio(size_t pairs, size_t mask, Floats& ratio) const
    {
        std::array<Integers, 2> fewest;
        std::array<Floats, 2> sums;
        for (size_t side = 0; side < 2; side++) {
            const auto label_of = [=](size_t pair) { return pair + (pair & -mask) + side * mask; };
            Integers least;
            copy(d_rows.halvings[label_of(0)], least);
            for (size_t pair = 1; pair < pairs; pair++) {
                const Integers& halvings = d_rows.halvings[label_of(pair)];
                set(least, [&](size_t i) { return std::min(least[i], halvings[i]); });
            }
            Floats sum{};
            for (size_t pair = 0; pair < pairs; pair++) {
                const Floats& fractions = d_rows.fractions[label_of(pair)];
                const Integers& halvings = d_rows.halvings[label_of(pair)];
                set(sum, [&](size_t i) {
                    return sum[i] + halved(fractions[i], halvings[i] - least[i]);
                });
            }
            copy(least, fewest[side]);
            copy(sum, sums[side]);
        }
        set(ratio, [&](size_t i) {
            return ln_2 * static_cast<float>(fewest[0][i] - fewest[1][i]) -
                   0.5F * minus_two_log(sums[1][i] / sums[0][i]);
        });
    }

    Scratch& d_rows;
    const float d_snr;
    //! All ones, or 0.
    Integers d_usable;
    Floats d_fade_energies;
    //! The best score of the part in hand.
    Floats d_best;
    //! Over the parts so far.
    Floats d_energy{};
    Floats d_best_scores{};
    Floats d_total_weight;
};

template <size_t Bits>
REEDMULLER_INLINE void interleave(const Floats* REEDMULLER_RESTRICT rows,
                                  float* REEDMULLER_RESTRICT ratios)
{
    for (size_t i = 0; i < lanes; i++) {
        for (size_t bit = 0; bit < Bits; bit++) {
            ratios[Bits * i + bit] = rows[bit][i];
        }
    }
}

REEDMULLER_INLINE void store(const std::vector<Floats>& rows, size_t count, float* ratios)
{
    // The compiler shuffles whole vectors where it knows the number of rows.
    switch (count == lanes ? rows.size() : 0) {
    case 1:
        return interleave<1>(rows.data(), ratios);
    case 2:
        return interleave<2>(rows.data(), ratios);
    case 3:
        return interleave<3>(rows.data(), ratios);
    case 4:
        return interleave<4>(rows.data(), ratios);
    default:
        for (size_t bit = 0; bit < rows.size(); bit++) {
            for (size_t i = 0; i < count; i++) {
                ratios[rows.size() * i + bit] = rows[bit][i];
            }
        }
    }
}

struct Job {
    const Sample* symbols;
    size_t count;
    //! The size of the points as received, in the mean, and the noise power.
    SignalLevels levels;
    bool silence_is_usable;
    //! Each of these may be null.
    const float* fades;
    float* ratios;
    SymbolSums* sums;
};

REEDMULLER_VECTOR_CLONES
void run(const Job& job, const std::vector<Part>& parts, Scratch& scratch)
{
    const size_t samples = scratch.received.size() / 2;
    const double snr = job.levels.level * job.levels.level / job.levels.noise_power;
    Totals totals;
    for (size_t first = 0; first < job.count; first += lanes) {
        const size_t count = std::min(lanes, job.count - first);
        const Sample* symbols = job.symbols + first * samples;
        if (count < lanes) {
            std::fill(std::copy_n(symbols, count * samples, scratch.padded.begin()),
                      scratch.padded.end(), Sample());
            symbols = scratch.padded.data();
        }
        Floats fades;
        set(fades, [](size_t) { return 1.0F; });
        if (job.fades) {
            std::copy_n(job.fades + first, count, fades.begin());
        }
        Weighing weighing(scratch, static_cast<float>(std::clamp(snr, 1 / largest, largest)));
        weighing.load(reinterpret_cast<const float*>(symbols), fades, 1 / job.levels.level,
                      job.silence_is_usable);
        for (const Part& part : parts) {
            if (part.axes == 1 && part.bits.size() == 1) {
                weighing.weigh_pair(part, job.sums != nullptr);
                continue;
            }
            weighing.score(part);
            weighing.find_weights(part);
            if (job.ratios) {
                weighing.find_ratios(part);
            }
            if (job.sums) {
                weighing.average(part);
            }
        }
        if (job.ratios) {
            store(scratch.ratios, count, job.ratios + first * scratch.ratios.size());
        }
        if (job.sums) {
            weighing.add_to(totals, count, job.ratios == nullptr);
        }
    }
    if (job.sums) {
        *job.sums = { static_cast<double>(totals.symbols),
                      totals.yy.value(),
                      { totals.along.value(), totals.across.value() },
                      totals.xx.value(),
                      totals.log_likelihood.value() };
    }
}

} // namespace weighing

void SymbolSums::add(const SymbolSums& other)
{
    symbols += other.symbols;
    yy += other.yy;
    xy += other.xy;
    xx += other.xx;
    log_likelihood += other.log_likelihood;
}

void SymbolSums::scale(double factor)
{
    for (double* sum : { &symbols, &yy, &xx, &log_likelihood }) {
        *sum *= factor;
    }
    xy *= factor;
}

ConstellationModel::ConstellationModel(const std::vector<std::complex<float>>& points,
                                       size_t samples)
    : d_samples(samples), d_bits(ceil_log2(points.size() / samples))
{
    const size_t labels = size_t{ 1 } << d_bits;
    for (size_t label = 0; label < labels; label++) {
        const double energy = energy_of(&points[label * samples]);
        d_energy += energy / static_cast<double>(labels);
        d_has_silent_point |= energy == 0;
    }
    if (!std::isfinite(d_energy) || d_energy == 0) {
        refuse("a constellation's points must be finite, and not all 0");
    }
    d_size = std::sqrt(d_energy);
    std::vector<float> coordinates;
    for (const std::complex<float>& point : points) {
        coordinates.push_back(static_cast<float>(point.real() / d_size));
        coordinates.push_back(static_cast<float>(point.imag() / d_size));
    }
    d_parts = weighing::parts_of(coordinates, 2 * samples);
    d_scratch.received = d_scratch.scaled = d_scratch.means =
        std::vector<Lanes<float>>(2 * samples);
    d_scratch.scores = d_scratch.fractions = std::vector<Lanes<float>>(labels);
    d_scratch.halvings.resize(labels);
    d_scratch.ratios.resize(d_bits);
    d_scratch.padded.resize(lanes * samples);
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
    return std::isfinite(energy) && (energy > 0 || d_has_silent_point);
}

void ConstellationModel::demap(const std::complex<float>* symbols,
                               size_t count,
                               const SignalLevels& levels,
                               float* ratios,
                               const float* fades)
{
    const SignalLevels received{ levels.level * d_size, levels.noise_power };
    weighing::run({ symbols, count, received, d_has_silent_point, fades, ratios, nullptr }, d_parts,
                  d_scratch);
}

SymbolSums ConstellationModel::weigh(const std::complex<float>* symbols,
                                     size_t count,
                                     const SignalLevels& levels,
                                     float* ratios)
{
    SymbolSums sums;
    const SignalLevels received{ levels.level * d_size, levels.noise_power };
    weighing::run({ symbols, count, received, d_has_silent_point, nullptr, ratios, &sums }, d_parts,
                  d_scratch);
    sums.xy *= d_size;
    sums.xx *= d_energy;
    if (!ratios) {
        const double of_labels = sums.symbols * static_cast<double>(d_bits) * std::log(2.0);
        sums.log_likelihood -= sums.yy / levels.noise_power + of_labels;
    }
    return sums;
}

} // namespace gr::reedmuller
