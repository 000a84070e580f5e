// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/soft/list_estimate.h"

#include "code/packed_code.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {
namespace {

//! Keeps any product of three exponentials finite and above 0.
constexpr double largest_exponent = 200;

double bounded_exp(double x)
{
    return std::exp(std::clamp(x, -largest_exponent, largest_exponent));
}

double signed_for(bool bit, double ratio) { return bit ? -ratio : ratio; }

bool bit_at(const uint64_t* word, size_t z) { return (word[z / 64] >> (z % 64) & 1) != 0; }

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

ListEstimate::ListEstimate(const Code& code, int members)
    : d_code(code),
      d_members(members),
      d_against(code.n()),
      d_best_message(code.k()),
      d_message(code.k())
{
}

double ListEstimate::in_favour(size_t place, size_t z) const
{
    return signed_for(bit_at(d_list->word(place), z), d_ratios[z]);
}

void ListEstimate::find_costs()
{
    d_costs.assign(d_list->size(), 0);
    for (size_t place = 1; place < d_costs.size(); place++) {
        double cost = 0;
        d_list->for_each_difference(0, place, [&](size_t z) { cost += in_favour(0, z); });
        d_costs[place] = cost;
    }
    d_best = std::min_element(d_costs.begin(), d_costs.end()) - d_costs.begin();
    const double least = d_costs[d_best];
    for (double& cost : d_costs) {
        cost -= least;
    }
}

double ListEstimate::cost_of_distant_words()
{
    // The cost of the word that was sent, had its bits been independent, is about Gaussian.
    double mean = 0;
    double variance = 0;
    double best_cost = 0;
    double log_of_all = 0;
    for (int z = 0; z < d_code.n(); z++) {
        const double size = std::abs(d_ratios[z]);
        const double odds = std::exp(-size);
        const double flip = odds / (1 + odds);
        mean += size * flip;
        variance += size * flip * size * (1 - flip);
        best_cost += in_favour(d_best, z) < 0 ? size : 0;
        log_of_all += std::log1p(odds);
    }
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

    d_weights.assign(list.size(), 0);
    d_rivals = 0;
    double found_once = 0;
    double least_likely = list.size() > 1 ? 1 : 0;
    for (size_t place = 0; place < list.size(); place++) {
        if (place != d_best) {
            const double weight = bounded_exp(d_lead - d_costs[place]);
            d_weights[place] = weight;
            d_rivals += weight;
            found_once += list.finds(place) == 1 ? weight : 0;
            least_likely = std::min(least_likely, weight);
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

double ListEstimate::ratio_for_best(double against, double channel) const
{
    const double odds = bounded_exp(channel);
    const double unfound_against = d_unfound / (1 + odds);
    const double others_for = std::max(0.0, d_rivals - against) + unfound_against * odds;
    const double ratio =
        d_lead + std::log((1 + others_for * bounded_exp(-d_lead)) / (against + unfound_against));
    // A bit that the channel is sure of beyond the bound stays so.
    return channel > largest_exponent ? std::max(ratio, channel) : ratio;
}

void ListEstimate::write_ratios(double* code_bits, double* message_bits)
{
    const size_t n = d_code.n();
    const size_t k = d_code.k();
    std::fill(d_against.begin(), d_against.end(), 0);
    for (size_t place = 0; place < d_list->size(); place++) {
        d_list->for_each_difference(d_best, place,
                                    [&](size_t z) { d_against[z] += d_weights[place]; });
    }
    for (size_t z = 0; z < n; z++) {
        code_bits[z] = signed_for(bit_at(d_list->word(d_best), z),
                                  ratio_for_best(d_against[z], in_favour(d_best, z)));
    }
    if (d_code.systematic()) {
        for (size_t z = 0; z < n; z++) {
            if (popcount(z) <= d_code.r()) {
                *message_bits++ = code_bits[z];
            }
        }
        return;
    }
    write_message(d_best_message.data());
    std::fill(d_against.begin(), d_against.end(), 0);
    for (size_t place = 0; place < d_list->size(); place++) {
        d_code.packed().read_message(d_list->word(place), d_message.data());
        const double weight = d_weights[place];
        for (size_t bit = 0; bit < k; bit++) {
            d_against[bit] += weight * (d_message[bit] ^ d_best_message[bit]);
        }
    }
    for (size_t bit = 0; bit < k; bit++) {
        message_bits[bit] = signed_for(d_best_message[bit] != 0, ratio_for_best(d_against[bit], 0));
    }
}

} // namespace gr::reedmuller
