// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/spread_test.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! The least share of the variance that decoding was found to leave, where half of the frames fail.
constexpr double least_spread = 0.39;
constexpr double fewest_frames = 32;
constexpr double most_frames = 768;
constexpr size_t nudged_frames = 96;
constexpr float nudge = 1.25F;

} // namespace

void SpreadTest::add(const float* soft, const uint8_t* codewords, size_t frames)
{
    const size_t n = d_code.n();
    for (size_t frame = 0; frame < frames && !d_verdict; frame++, soft += n, codewords += n) {
        const bool is_kept = d_words.size() < nudged_frames * n;
        double cost = 0;
        for (size_t z = 0; z < n; z++) {
            const double agreement = codewords[z] == d_positive_bit ? soft[z] : -soft[z];
            if (agreement < 0) {
                cost -= agreement;
                d_squared_values += agreement * agreement;
            }
            if (is_kept) {
                d_nudged.push_back(agreement < 0 ? nudge * soft[z] : soft[z]);
                d_words.push_back(codewords[z]);
            }
        }
        d_frames++;
        d_costs += cost;
        d_squared_costs += cost * cost;
    }
    if (!d_verdict && d_frames >= fewest_frames) {
        judge();
    }
}

void SpreadTest::judge()
{
    const double mean = d_costs / d_frames;
    const double of_frames = d_squared_costs / d_frames - mean * mean;
    const double of_values = d_squared_values / d_frames - mean * mean / d_code.n();
    // Four standard deviations of the logarithm of a measured variance.
    const double doubt = std::exp(4 * std::sqrt(2 / d_frames));
    if (of_frames < least_spread * of_values / doubt) {
        d_verdict = !words_are_close_calls();
    } else if (!(of_frames < least_spread * of_values * doubt) || d_frames >= most_frames) {
        d_verdict = true;
    }
}

//! A test that flips the same number of bits in every frame has no spread either, and may decode.
bool SpreadTest::words_are_close_calls() const
{
    DecoderOptions options;
    options.positive_bit = d_positive_bit;
    const std::vector<uint8_t> again = d_code.encode(Decoder(d_code, options).decode(d_nudged));
    const auto n = static_cast<ptrdiff_t>(d_code.n());
    ptrdiff_t changed = 0;
    for (auto word = again.begin(), old = d_words.begin(); word != again.end();
         word += n, old += n) {
        changed += std::equal(word, word + n, old) ? 0 : 1;
    }
    return 5 * changed * n > 2 * static_cast<ptrdiff_t>(again.size());
}

} // namespace gr::reedmuller
