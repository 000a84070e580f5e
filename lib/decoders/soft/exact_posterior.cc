// SPDX-License-Identifier: GPL-3.0-or-later
//
// Exact soft output for a code of few words. One transform gives the cost of every word, and a
// second one the total likelihood of those with a 0 and with a 1 at each bit.
//
// Both are Hadamard transforms that keep the terms of even and of odd parity apart instead of
// subtracting them. Nothing cancels, so a ratio of 1000 is as precise as one of 1.
//
// A message is read as a number. Its lowest bits choose a lane, so that a lone frame fills the
// vectors too. The next bits choose a cell of the transform, and the highest a coset, which has a
// transform of its own.
#include "common/bits.h"
#include "common/odd_overlap.h"
#include "decoders/soft/double_row.h"
#include "decoders/soft/posterior.h"

#include <array>
#include <limits>
#include <map>
#include <numeric>

namespace gr::reedmuller {
namespace {

constexpr size_t lanes = DoubleRow::lanes;
constexpr int lane_bits = floor_log2(lanes);

//! Even, then odd.
using ParitySums = std::array<DoubleRow, 2>;

//! A code or message bit is the parity of the message under a mask, which this splits in three.
struct Column {
    uint32_t lane;
    uint32_t cell;
    uint32_t coset;
    //! Its costs for either value, and later the likelihoods of either.
    std::array<double, 2> totals;
    //! The same in each lane, by the parity of the cell's and the coset's part of the bit.
    ParitySums sums;
};

//! For each mask, the parity that it gives each lane's number.
constexpr std::array<std::array<double, lanes>, lanes> lane_parities = [] {
    std::array<std::array<double, lanes>, lanes> parities{};
    for (size_t mask = 0; mask < lanes; mask++) {
        for (size_t lane = 0; lane < lanes; lane++) {
            parities[mask][lane] = parity(mask & lane);
        }
    }
    return parities;
}();

//! Even and odd change places in the lanes to which the column's mask gives odd parity.
REEDMULLER_INLINE void swap_odd_lanes(Column& column)
{
    const DoubleRow odd = DoubleRow::load(lane_parities[column.lane].data());
    // The products are exact. GCC would make a choice between rows one lane at a time.
    const DoubleRow first{ column.sums[0].at };
    column.sums[0].at = first.at * (1 - odd.at) + column.sums[1].at * odd.at;
    column.sums[1].at = first.at * odd.at + column.sums[1].at * (1 - odd.at);
}

//! The two ways to add: numbers themselves, and the numbers whose logarithms are given.
struct Numbers {
    static constexpr double nothing = 0;
    static REEDMULLER_INLINE double total(const DoubleRow& row) { return row.sum(); }
    static REEDMULLER_INLINE DoubleRow sum(const DoubleRow& a, const DoubleRow& b)
    {
        return { a.at + b.at };
    }
};

struct Logarithms {
    static constexpr double nothing = std::numeric_limits<double>::lowest();
    static double total(const DoubleRow& row)
    {
        std::array<double, lanes> each{};
        row.store(each.data());
        return std::accumulate(each.begin(), each.end(), nothing, log_sum);
    }
    static DoubleRow sum(const DoubleRow& a, const DoubleRow& b)
    {
        DoubleRow row{};
        for (size_t lane = 0; lane < lanes; lane++) {
            row.at[lane] = log_sum(a.at[lane], b.at[lane]);
        }
        return row;
    }
};

//! Adds `terms` to `sums`. Their even and odd parts change places if `swapped` is 1.
template <typename Way>
REEDMULLER_INLINE void add_to(ParitySums& sums, const ParitySums& terms, int swapped)
{
    sums[0].at = Way::sum(sums[0], terms[swapped]).at;
    sums[1].at = Way::sum(sums[1], terms[1 - swapped]).at;
}

template <typename Way>
REEDMULLER_INLINE void butterfly(ParitySums& a, ParitySums& b)
{
    const DoubleRow even = Way::sum(a[0], b[1]);
    const DoubleRow odd = Way::sum(a[1], b[0]);
    add_to<Way>(a, b, 0);
    b[0].at = even.at;
    b[1].at = odd.at;
}

//! Cell i gets the terms of each cell t, with even and odd swapped where i & t has odd parity.
template <typename Way>
REEDMULLER_INLINE void transform(std::vector<ParitySums>& cells)
{
    ParitySums* const x = cells.data();
    const size_t size = cells.size();
    size_t step = 1;
    // Two stages share a trip through memory.
    for (; 4 * step <= size; step *= 4) {
        for (size_t i = 0; i < size; i = ((i | 3 * step) + 1) & ~(3 * step)) {
            std::array<ParitySums, 4> four;
            REEDMULLER_UNROLL
            for (size_t j = 0; j < 8; j++) {
                four[j / 2][j % 2].at = x[i + j / 2 * step][j % 2].at;
            }
            butterfly<Way>(four[0], four[1]);
            butterfly<Way>(four[2], four[3]);
            butterfly<Way>(four[0], four[2]);
            butterfly<Way>(four[1], four[3]);
            REEDMULLER_UNROLL
            for (size_t j = 0; j < 8; j++) {
                x[i + j / 2 * step][j % 2].at = four[j / 2][j % 2].at;
            }
        }
    }
    for (size_t i = 0; step < size && i < step; i++) {
        butterfly<Way>(x[i], x[i + step]);
    }
}

//! Writes each message's cost, from the columns' totals, and returns the least.
REEDMULLER_VECTOR_CLONES
double
find_costs(std::vector<Column>& columns, std::vector<ParitySums>& cells, std::vector<double>& costs)
{
    for (Column& column : columns) {
        column.sums[0].at = DoubleRow{}.at + column.totals[0];
        column.sums[1].at = DoubleRow{}.at + column.totals[1];
        swap_odd_lanes(column);
    }
    DoubleRow least{ DoubleRow{}.at + std::numeric_limits<double>::max() };
    double* next = costs.data();
    for (uint32_t coset = 0; next != costs.data() + costs.size(); coset++) {
        std::fill(cells.begin(), cells.end(), ParitySums{});
        for (const Column& column : columns) {
            add_to<Numbers>(cells[column.cell], column.sums, odd_overlap(column.coset, coset));
        }
        transform<Numbers>(cells);
        for (const ParitySums& cell : cells) {
            least.at = cell[0].at < least.at ? cell[0].at : least.at;
            cell[0].store(next);
            next += lanes;
        }
    }
    std::array<double, lanes> each{};
    least.store(each.data());
    return *std::min_element(each.begin(), each.end());
}

//! The logarithm of each message's likelihood, over that of the most likely.
REEDMULLER_VECTOR_CLONES
void write_log_likelihoods(const std::vector<double>& costs,
                           double least,
                           std::vector<double>& logs)
{
    std::transform(costs.begin(), costs.end(), logs.begin(),
                   [least](double cost) { return least - cost; });
}

//! Gives each column the total weights of the messages that make it 0, and that make it 1.
template <typename Way>
REEDMULLER_INLINE void add_up_weights(const std::vector<double>& weights,
                                      std::vector<ParitySums>& cells,
                                      std::vector<Column>& columns)
{
    const DoubleRow nothing{ DoubleRow{}.at + Way::nothing };
    for (Column& column : columns) {
        column.sums[0].at = column.sums[1].at = nothing.at;
    }
    const double* next = weights.data();
    for (uint32_t coset = 0; next != weights.data() + weights.size(); coset++) {
        for (ParitySums& cell : cells) {
            cell[0].at = DoubleRow::load(next).at;
            cell[1].at = nothing.at;
            next += lanes;
        }
        transform<Way>(cells);
        for (Column& column : columns) {
            add_to<Way>(column.sums, cells[column.cell], odd_overlap(column.coset, coset));
        }
    }
    for (Column& column : columns) {
        swap_odd_lanes(column);
        column.totals = { Way::total(column.sums[0]), Way::total(column.sums[1]) };
    }
}

REEDMULLER_VECTOR_CLONES
double total_of(const std::vector<double>& likelihoods)
{
    DoubleRow sums{};
    for (size_t i = 0; i < likelihoods.size(); i += lanes) {
        sums.at += DoubleRow::load(&likelihoods[i]).at;
    }
    return sums.sum();
}

REEDMULLER_VECTOR_CLONES
void add_up_likelihoods(const std::vector<double>& likelihoods,
                        std::vector<ParitySums>& cells,
                        std::vector<Column>& columns)
{
    add_up_weights<Numbers>(likelihoods, cells, columns);
}

class ExactPosterior final : public Posterior
{
public:
    ExactPosterior(const Code& code, const Exponentials& exponentials)
        : d_exponentials(exponentials),
          d_n(code.n()),
          d_k(code.k()),
          d_scrambling(code.encode(std::vector<uint8_t>(d_k))),
          d_costs(std::max(lanes, size_t{ 1 } << d_k)),
          d_weights(d_costs.size())
    {
        std::vector<uint32_t> masks(d_n);
        const std::vector<uint8_t> generator = code.generator();
        for (size_t i = 0; i < generator.size(); i++) {
            masks[i % d_n] |= uint32_t{ generator[i] } << (i / d_n);
        }
        for (size_t bit = 0; bit < d_k; bit++) {
            masks.push_back(1U << bit);
        }
        // A transform with one or two cells for each position takes the fewest steps.
        d_cells.resize(std::min(d_costs.size() / lanes, size_t{ 2 } << floor_log2(d_n)));
        const auto cells = static_cast<uint32_t>(d_cells.size());
        std::map<uint32_t, size_t> places;
        for (const uint32_t mask : masks) {
            const auto [place, is_new] = places.emplace(mask, d_columns.size());
            if (is_new) {
                const uint32_t row = mask >> lane_bits;
                d_columns.push_back(
                    { mask - (row << lane_bits), row % cells, row / cells, {}, {} });
            }
            d_places.push_back(place->second);
        }
        d_ratios.resize(d_columns.size());
    }

    void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) override
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            find_likelihoods(frames.ratios + frame * d_n);
            beliefs.confidence[frame] = probability_of(frames.bits + frame * d_k);
            if (ratios_wanted) {
                find_ratios();
                write_ratios(beliefs.code_bits + frame * d_n, beliefs.message_bits + frame * d_k);
            }
        }
    }

private:
    //! A sum below this has lost terms to underflow.
    static constexpr double least_precise_sum = 1e-280;

    //! Such a bit is the same in every word.
    static bool is_constant(const Column& column)
    {
        return (column.lane | column.cell | column.coset) == 0;
    }

    //! Each message's likelihood, over that of the most likely.
    void find_likelihoods(const double* ratios)
    {
        for (Column& column : d_columns) {
            column.totals = {};
        }
        for (size_t j = 0; j < d_n; j++) {
            const double ratio = d_scrambling[j] != 0 ? -ratios[j] : ratios[j];
            d_columns[d_places[j]].totals[0] += part_above_zero(-ratio);
            d_columns[d_places[j]].totals[1] += part_above_zero(ratio);
        }
        d_least_cost = find_costs(d_columns, d_cells, d_costs);
        write_log_likelihoods(d_costs, d_least_cost, d_weights);
        d_exponentials.exp(d_weights.data(), d_weights.size());
    }

    double probability_of(const uint8_t* bits) const
    {
        size_t number = 0;
        for (size_t bit = 0; bit < d_k; bit++) {
            number |= size_t{ bits[bit] } << bit;
        }
        // With fewer messages than lanes, the other lanes repeat them.
        return d_weights[number] * static_cast<double>(d_weights.size() >> d_k) /
               total_of(d_weights);
    }

    void find_ratios()
    {
        add_up_likelihoods(d_weights, d_cells, d_columns);
        const auto is_precise = [](const Column& column) {
            return is_constant(column) ||
                   std::min(column.totals[0], column.totals[1]) > least_precise_sum;
        };
        if (std::all_of(d_columns.begin(), d_columns.end(), is_precise)) {
            std::transform(d_columns.begin(), d_columns.end(), d_ratios.begin(),
                           [](const Column& column) {
                               return is_constant(column) ? 1 : column.totals[0] / column.totals[1];
                           });
            d_exponentials.log(d_ratios.data(), d_ratios.size());
            return;
        }
        // Logarithms reach further, and are slower.
        write_log_likelihoods(d_costs, d_least_cost, d_weights);
        add_up_weights<Logarithms>(d_weights, d_cells, d_columns);
        std::transform(d_columns.begin(), d_columns.end(), d_ratios.begin(),
                       [](const Column& column) { return column.totals[0] - column.totals[1]; });
    }

    void write_ratios(double* code_bits, double* message_bits) const
    {
        for (size_t j = 0; j < d_n; j++) {
            const size_t place = d_places[j];
            const double ratio = is_constant(d_columns[place]) ? certain_ratio : d_ratios[place];
            code_bits[j] = d_scrambling[j] != 0 ? -ratio : ratio;
        }
        for (size_t bit = 0; bit < d_k; bit++) {
            message_bits[bit] = d_ratios[d_places[d_n + bit]];
        }
    }

    const Exponentials d_exponentials;
    const size_t d_n;
    const size_t d_k;
    const std::vector<uint8_t> d_scrambling;
    //! The distinct ones.
    std::vector<Column> d_columns;
    //! The column of each code bit, and then of each message bit.
    std::vector<size_t> d_places;
    std::vector<double> d_ratios;
    std::vector<ParitySums> d_cells;
    double d_least_cost = 0;
    //! These two have an entry for each message.
    std::vector<double> d_costs;
    std::vector<double> d_weights;
};

} // namespace

std::unique_ptr<Posterior> make_exact_posterior(const Code& code, const KernelFactories* kernels)
{
    return std::make_unique<ExactPosterior>(code, exponentials_of(kernels));
}

} // namespace gr::reedmuller
