// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/fit_test.h"

#include "decoders/watch/corrections.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

constexpr double least_win_rate = 5.0 / 8;
//! Either verdict is wrong about once in e to this power, at worst.
constexpr double enough_evidence = 8;

//! The fewest agreeing signs that under 1 in 32 scrambled frames have with any of the 2^k words.
int sure_agreements(int n, int k)
{
    // Logs of the number of words with exactly, and with at most, `flips` other signs.
    double exactly = 0;
    double at_most = 0;
    int flips = 0;
    for (; at_most <= (n - k - 5) * std::log(2.0); flips++) {
        exactly += std::log(static_cast<double>(n - flips) / (flips + 1));
        at_most += std::log1p(std::exp(exactly - at_most));
    }
    return n + 1 - flips;
}

double evidence_of(double win)
{
    return win * std::log(0.5 / least_win_rate) + (1 - win) * std::log(0.5 / (1 - least_win_rate));
}

} // namespace

FitTest::FitTest(const Decoder& decoder)
    : d_decoder(decoder),
      d_n(decoder.code().n()),
      d_positive_bit(decoder.options().positive_bit),
      d_sure_agreements(sure_agreements(decoder.code().n(), decoder.code().k()))
{
}

int FitTest::agreements(const float* soft, const uint8_t* codeword) const
{
    int count = 0;
    for (size_t z = 0; z < d_n; z++) {
        count += (codeword[z] == d_positive_bit ? soft[z] : -soft[z]) > 0 ? 1 : 0;
    }
    return count;
}

void FitTest::add(const float* soft, const uint8_t* codewords, size_t frames)
{
    d_costs.clear();
    d_controls.clear();
    for (size_t frame = 0; frame < frames && !verdict(); frame++, soft += d_n, codewords += d_n) {
        if (agreements(soft, codewords) >= d_sure_agreements) {
            d_evidence += evidence_of(1);
        } else if (std::any_of(soft, soft + d_n, [](float x) { return std::abs(x) > 0; })) {
            d_costs.push_back(cost_of(soft, codewords, d_n, d_positive_bit));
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
