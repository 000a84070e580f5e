// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/soft/list_estimate.h"

#include "code/packed_code.h"
#include "decoders/soft/double_row.h"
#include "decoders/soft/posterior.h"

#include <array>
#include <numeric>

namespace gr::reedmuller {
namespace {

//! Keeps any product of three exponentials finite and above 0.
constexpr double largest_exponent = 200;

double bounded(double exponent)
{
    return std::min(std::max(exponent, -largest_exponent), largest_exponent);
}
double bounded_exp(double x) { return std::exp(bounded(x)); }

//! +1 for a bit of 0, and -1 for a bit of 1.
double symbol_at(const uint64_t* word, size_t z)
{
    return 1 - 2 * static_cast<int>(word[z / 64] >> (z % 64) & 1);
}

using Octet = std::array<double, 8>;

//! Each byte's bits as numbers, so that eight positions at a time are chosen by a product.
alignas(64) constexpr std::array<Octet, 256> bits_of_bytes = [] {
    std::array<Octet, 256> bits{};
    for (size_t byte = 0; byte < bits.size(); byte++) {
        for (size_t i = 0; i < 8; i++) {
            bits[byte][i] = static_cast<double>(byte >> i & 1);
        }
    }
    return bits;
}();

//! Neighbouring packed words, as they differ from one word.
struct Differences {
    //! 1 at each of the eight positions from z on where the word at `place` differs, else 0.
    REEDMULLER_INLINE DoubleRow at(size_t place, size_t z) const
    {
        const auto* word = reinterpret_cast<const uint8_t*>(words + place * limbs);
        const auto* other = reinterpret_cast<const uint8_t*>(from);
        return DoubleRow::load(bits_of_bytes[word[z / 8] ^ other[z / 8]].data());
    }

    const uint64_t* words;
    size_t count;
    size_t limbs;
    const uint64_t* from;
};

//! For each word, the sum of the n values at the positions where it differs.
REEDMULLER_VECTOR_CLONES
void add_up_by_word(const Differences words, const double* values, size_t n, double* sums)
{
    for (size_t place = 0; place < words.count; place++) {
        DoubleRow parts{};
        for (size_t z = 0; z < n; z += DoubleRow::lanes) {
            parts.at += words.at(place, z).at * DoubleRow::load(values + z).at;
        }
        sums[place] = parts.sum();
    }
}

//! For each of n >= 16 positions, the sum of the weights of the words that differ there.
REEDMULLER_VECTOR_CLONES
void add_up_by_position(const Differences words, const double* weights, size_t n, double* sums)
{
    // Two rows at a time, so that neither sum waits for its last addition.
    for (size_t z = 0; z < n; z += 2 * DoubleRow::lanes) {
        DoubleRow first{};
        DoubleRow second{};
        for (size_t place = 0; place < words.count; place++) {
            first.at += words.at(place, z).at * weights[place];
            second.at += words.at(place, z + DoubleRow::lanes).at * weights[place];
        }
        first.store(sums + z);
        second.store(sums + z + DoubleRow::lanes);
    }
}

/*!
 * The logarithm of the odds that the word which was sent fits better than the best word, and that
 * no member found it. The best word's cost is `deviations` above that of a typical word sent.
 */
double log_odds_of_a_better_word(double deviations, int finds, int members)
{
    // Fitted to the errors of RM(8,4), where such words are hardest to suspect.
    constexpr double odds_if_found_once = 0.05;
    const double finds_that_convince = 4 * std::pow(members / 64.0, 0.4);
    // Further out, the tail is not Gaussian, or the input's scale is wrong.
    constexpr double most_deviations = 6;
    const double z = std::clamp(deviations, -most_deviations, most_deviations);
    const double share_below = std::erfc(-z / std::sqrt(2.0)) / 2;
    const double log_density = -z * z / 2 - std::log(2 * std::acos(-1.0)) / 2;
    const double agreement = finds / finds_that_convince;
    return std::log(odds_if_found_once * share_below) - log_density - agreement * agreement;
}

} // namespace

ListEstimate::ListEstimate(const Code& code, int members, const Exponentials& exponentials)
    : d_code(code),
      d_members(members),
      d_exponentials(exponentials),
      d_in_favour(code.n()),
      d_odds(code.n()),
      d_against(code.n())
{
}

void ListEstimate::take_side_of(size_t place)
{
    for (size_t z = 0; z < d_in_favour.size(); z++) {
        d_in_favour[z] = symbol_at(d_list->word(place), z) * d_ratios[z];
    }
}

void ListEstimate::find_costs()
{
    const size_t limbs = d_code.packed().limbs();
    d_costs.resize(d_list->size());
    take_side_of(0);
    add_up_by_word({ d_list->word(0), d_list->size(), limbs, d_list->word(0) }, d_in_favour.data(),
                   d_code.n(), d_costs.data());
    d_best = std::min_element(d_costs.begin(), d_costs.end()) - d_costs.begin();
    const double least = d_costs[d_best];
    for (double& cost : d_costs) {
        cost -= least;
    }
    if (d_best != 0) {
        take_side_of(d_best);
    }
}

double ListEstimate::cost_of_distant_words()
{
    std::transform(d_in_favour.begin(), d_in_favour.end(), d_odds.begin(),
                   [](double ratio) { return -std::abs(ratio); });
    d_exponentials.exp(d_odds.data(), d_odds.size());
    // The cost of the word that was sent, had its bits been independent, is about Gaussian.
    double mean = 0;
    double variance = 0;
    double best_cost = 0;
    for (size_t z = 0; z < d_odds.size(); z++) {
        const double size = std::abs(d_in_favour[z]);
        const double flip = d_odds[z] / (1 + d_odds[z]);
        mean += size * flip;
        variance += size * flip * size * (1 - flip);
        best_cost += part_above_zero(-d_in_favour[z]);
        d_odds[z] += 1;
    }
    d_exponentials.log(d_odds.data(), d_odds.size());
    const double log_of_all = std::reduce(d_odds.begin(), d_odds.end());
    d_sorted = d_costs;
    const auto median = d_sorted.begin() + static_cast<std::ptrdiff_t>(d_sorted.size() / 2);
    std::nth_element(d_sorted.begin(), median, d_sorted.end());
    const double excess = best_cost + *median - mean;
    const double beyond_list = variance > 0 ? std::erfc(excess / std::sqrt(2 * variance)) / 2
                                            : static_cast<double>(excess <= 0);
    const double missed = std::min(1.0, beyond_list + bounded_exp(-d_list->finds(d_best)));
    const double by_chance =
        (d_code.k() - d_code.n()) * std::log(2.0) + std::log(missed) + log_of_all + best_cost;
    // No word can be better than one that contradicts nothing.
    if (best_cost == 0 || variance == 0) {
        return -by_chance;
    }
    const double deviations = (best_cost - mean) / std::sqrt(variance);
    return -log_sum(by_chance,
                    log_odds_of_a_better_word(deviations, d_list->finds(d_best), d_members));
}

void ListEstimate::weigh(const WordList& list, const double* ratios)
{
    d_list = &list;
    d_ratios = ratios;
    find_costs();

    const double elsewhere = cost_of_distant_words();
    d_lead = std::max(elsewhere, -largest_exponent);
    for (size_t place = 0; place < list.size(); place++) {
        d_lead = place == d_best ? d_lead : std::min(d_lead, d_costs[place]);
    }

    d_weights.resize(list.size());
    std::transform(d_costs.begin(), d_costs.end(), d_weights.begin(),
                   [lead = d_lead](double cost) { return bounded(lead - cost); });
    d_exponentials.exp(d_weights.data(), d_weights.size());
    d_weights[d_best] = 0;
    d_rivals = std::reduce(d_weights.begin(), d_weights.end());
    double found_once = 0;
    double least_likely = list.size() > 1 ? 1 : 0;
    for (size_t place = 0; place < list.size(); place++) {
        if (place != d_best) {
            found_once += d_weights[place] * static_cast<int>(list.finds(place) == 1);
            least_likely = std::min(least_likely, d_weights[place]);
        }
    }
    d_unfound = std::max(found_once, least_likely) + bounded_exp(d_lead - elsewhere);
}

double ListEstimate::confidence() const
{
    return 1 / (1 + (d_rivals + d_unfound) * bounded_exp(-d_lead));
}

void ListEstimate::write_message(uint8_t* bits) const
{
    d_code.packed().read_message(d_list->word(d_best), bits);
}

void ListEstimate::weigh_rivals(const uint64_t* words)
{
    const size_t limbs = d_code.packed().limbs();
    add_up_by_position({ words, d_list->size(), limbs, words + d_best * limbs }, d_weights.data(),
                       d_code.n(), d_against.data());
}

double ListEstimate::odds_for_best(double against, double channel, double scale) const
{
    const double unfound_against = d_unfound / (1 + channel);
    const double others_for = part_above_zero(d_rivals - against) + unfound_against * channel;
    return (1 + others_for * scale) / (against + unfound_against);
}

void ListEstimate::write_code_bits(double* ratios)
{
    const size_t n = d_code.n();
    const double scale = bounded_exp(-d_lead);
    weigh_rivals(d_list->word(0));
    std::transform(d_in_favour.begin(), d_in_favour.end(), d_odds.begin(), bounded);
    d_exponentials.exp(d_odds.data(), n);
    for (size_t z = 0; z < n; z++) {
        d_odds[z] = odds_for_best(d_against[z], d_odds[z], scale);
    }
    d_exponentials.log(d_odds.data(), n);
    for (size_t z = 0; z < n; z++) {
        const double ratio = d_lead + d_odds[z];
        const double channel = d_in_favour[z];
        // A bit that the channel is sure of beyond the bound stays so.
        ratios[z] = symbol_at(d_list->word(d_best), z) *
                    (channel > largest_exponent ? std::max(ratio, channel) : ratio);
    }
}

void ListEstimate::write_message_bits(double* ratios)
{
    const PackedCode& code = d_code.packed();
    const std::vector<uint16_t>& places = code.message_places();
    const double scale = bounded_exp(-d_lead);
    d_shown.resize(d_list->size() * code.limbs());
    code.show_message(d_list->word(0), d_shown.data(), d_list->size());
    weigh_rivals(d_shown.data());
    std::transform(places.begin(), places.end(), ratios,
                   [&](size_t z) { return odds_for_best(d_against[z], 1, scale); });
    d_exponentials.log(ratios, places.size());
    for (const size_t z : places) {
        *ratios = symbol_at(&d_shown[d_best * code.limbs()], z) * (d_lead + *ratios);
        ratios++;
    }
}

void ListEstimate::write_ratios(double* code_bits, double* message_bits)
{
    write_code_bits(code_bits);
    if (!d_code.systematic()) {
        write_message_bits(message_bits);
        return;
    }
    for (const size_t z : d_code.packed().message_places()) {
        *message_bits++ = code_bits[z];
    }
}

} // namespace gr::reedmuller
