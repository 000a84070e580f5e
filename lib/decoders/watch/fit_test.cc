// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/fit_test.h"

#include "decoders/watch/corrections.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::reedmuller {
namespace {

constexpr double least_win_rate = 5.0 / 8;
//! Either verdict is wrong about once in e to this power, at worst.
constexpr double enough_evidence = 8;

double evidence_of(double win)
{
    return win * std::log(0.5 / least_win_rate) + (1 - win) * std::log(0.5 / (1 - least_win_rate));
}

} // namespace

FitTest::FitTest(const Decoder& decoder)
    : d_decoder(decoder), d_n(decoder.code().n()), d_positive_bit(decoder.options().positive_bit)
{
}

/*!
 * Against random signs, a given word pays each magnitude a with a chance of a half. By Chernoff's
 * bound it pays at most `cost` with a chance below e^(s cost) times the product of (1 + e^-sa) / 2,
 * for any s. Some word among the 2^k does so with at most 2^k times that chance.
 */
bool FitTest::surely_wins(const float* soft, double cost, double mean_size) const
{
    constexpr double rare_bits = 5;
    const int spare_bits = d_decoder.code().n() - d_decoder.code().k();
    for (const double slope : { 2.5, 5.0, 1.25, 0.6, 12.0 }) {
        const auto s = static_cast<float>(slope / mean_size);
        double bits = s * cost / std::log(2.0);
        for (size_t z = 0; z < d_n; z++) {
            bits += std::isnan(soft[z]) ? 1 : std::log2(1 + std::exp(-s * std::abs(soft[z])));
        }
        if (bits + rare_bits < spare_bits) {
            return true;
        }
    }
    return false;
}

void FitTest::add(const float* soft, const uint8_t* codewords, size_t frames)
{
    d_costs.clear();
    d_controls.clear();
    for (size_t frame = 0; frame < frames && !verdict(); frame++, soft += d_n, codewords += d_n) {
        const double size = std::accumulate(soft, soft + d_n, 0.0, [](double sum, float x) {
            return std::isfinite(x) ? sum + std::abs(x) : sum;
        });
        if (size == 0) {
            continue;
        }
        const double cost = cost_of(soft, codewords, d_n, d_positive_bit);
        if (surely_wins(soft, cost, size / static_cast<double>(d_n))) {
            d_evidence += evidence_of(1);
        } else {
            d_costs.push_back(cost);
            for (size_t z = 0; z < d_n; z++) {
                d_controls.push_back(d_random() % 2 == 0 ? soft[z] : -soft[z]);
            }
        }
    }
    if (d_costs.empty()) {
        return;
    }
    const std::vector<double> controls = costs_of_decoding(d_decoder, d_positive_bit, d_controls);
    for (size_t i = 0; i < d_costs.size(); i++) {
        d_evidence += evidence_of(d_costs[i] == controls[i]  ? 0.5
                                  : d_costs[i] < controls[i] ? 1
                                                             : 0);
    }
}

std::optional<bool> FitTest::verdict() const
{
    if (std::abs(d_evidence) < enough_evidence) {
        return std::nullopt;
    }
    return d_evidence <= 0;
}

} // namespace gr::reedmuller
