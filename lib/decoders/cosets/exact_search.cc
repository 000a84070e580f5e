// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/cosets/exact_search.h"

#include "common/bits.h"
#include "common/odd_overlap.h"

#include <array>
#include <cmath>

namespace gr::reedmuller {
namespace {

constexpr int coset_size = 1 << CosetScreen::index_bits;

//! The screen adds up every position for each coset, and a longer frame rounds too coarsely.
bool is_worth_screening(int positions, int bits)
{
    return bits > CosetScreen::least_bits && positions <= 1024 && 32 * positions <= 1 << bits;
}

//! The correlation of a frame with each word of a coset.
REEDMULLER_VECTOR_CLONES
std::array<double, coset_size>
correlations_in(uint32_t coset, const std::vector<uint32_t>& columns, int bits, const float* frame)
{
    const uint32_t first_word = coset * coset_size | 1U << bits;
    std::array<double, coset_size> x{};
    for (size_t j = 0; j < columns.size(); j++) {
        x[columns[j] % coset_size] +=
            (1 - 2 * int{ odd_overlap(columns[j], first_word) }) * double{ frame[j] };
    }
    // A stage that also rotates the index's bits is the same each time, and vectorises.
    for (int stage = 0; stage < CosetScreen::index_bits; stage++) {
        const std::array<double, coset_size> before = x;
        for (size_t i = 0; i < coset_size / 2; i++) {
            x[2 * i] = before[i] + before[coset_size / 2 + i];
            x[2 * i + 1] = before[i] - before[coset_size / 2 + i];
        }
    }
    return x;
}

} // namespace

ExactSearch::ExactSearch(const LayeredCode& code,
                         const CosetSplit& split,
                         int stride,
                         LaneKernels<float>& kernels,
                         const WordSearchFactories* factories)
    : d_split(split),
      d_kernels(kernels),
      d_stride(stride),
      d_k(code.k()),
      d_search(code, split, stride, kernels),
      d_rows(kernels.make_rows(stride))
{
    const auto bits = static_cast<int>(split.basis.size());
    if (!factories || !is_worth_screening(code.period(), bits)) {
        return;
    }
    std::vector<uint32_t> for_messages = code.columns();
    for (int j = 0; j < code.period(); j++) {
        const uint32_t inverted = code.scrambling()[j];
        d_columns.push_back(inverted << bits);
        for (int bit = 0; bit < bits; bit++) {
            d_columns[j] |= parity(split.basis[bit] & code.columns()[j]) << bit;
        }
        for_messages[j] |= inverted << d_k;
    }
    d_guess = factories->guess(for_messages, d_k);
    d_screen = factories->screen(d_columns, bits, split.inversion != 0);
}

void ExactSearch::decode(const float* values, size_t frames, uint32_t* messages)
{
    if (!d_screen) {
        d_search.decode(values, frames, messages);
        return;
    }
    const uint32_t proven = guess(values, frames, messages);
    for (size_t frame = 0; frame < frames; frame++, values += d_stride) {
        if ((proven >> frame & 1) != 0) {
            continue;
        }
        if (const std::optional<uint32_t> message = screen(values)) {
            messages[frame] = *message;
        } else {
            d_search.decode(values, 1, messages + frame);
        }
    }
}

uint32_t ExactSearch::guess(const float* values, size_t frames, uint32_t* messages)
{
    // Both costs are in additions of rows, as measured.
    const auto n = static_cast<double>(d_columns.size());
    const double screened_rows = std::ldexp(0.5, d_split.basis.size()) / d_kernels.lanes();
    const double screening = screened_rows * (3 + n / coset_size) + 10 * n + 300;
    const double guessing = 2 * d_k * (n + d_k);
    // With many check bits, the noise in them outweighs the pivots of all but very clean frames.
    const double least_gain = n > 6 * d_k ? 16 : 2;
    if (screening * static_cast<double>(frames) < least_gain * guessing) {
        return 0;
    }
    std::array<const float*, max_lanes> starts;
    for (int lane = 0; lane < d_kernels.lanes(); lane++) {
        starts[lane] = values + std::min<size_t>(lane, frames - 1) * d_stride;
    }
    d_kernels.to_lanes(starts.data(), d_stride, d_rows[0]);
    std::array<uint32_t, max_lanes> words;
    const uint32_t proven =
        d_guess->guess(d_rows[0], static_cast<int>(frames), screening, words.data());
    std::copy_n(words.begin(), frames, messages);
    return proven;
}

std::optional<uint32_t> ExactSearch::screen(const float* frame)
{
    const auto bits = static_cast<int>(d_split.basis.size());
    const std::vector<uint32_t>& cosets = d_screen->candidates(frame);
    // Weighing a coset alone costs about as much as 16 do in the lanes.
    if (16 * coset_size * cosets.size() > size_t{ 1 } << bits) {
        return std::nullopt;
    }
    uint32_t best = 0;
    bool inverted = false;
    double best_fit = -HUGE_VAL;
    for (const uint32_t coset : cosets) {
        const auto correlations = correlations_in(coset, d_columns, bits, frame);
        for (int index = 0; index < coset_size; index++) {
            const double correlation = correlations[index];
            const double fit = d_split.inversion != 0 ? std::abs(correlation) : correlation;
            if (fit > best_fit) {
                best = coset * coset_size + index;
                inverted = fit != correlation;
                best_fit = fit;
            }
        }
    }
    return d_split.message(best) ^ (inverted ? d_split.inversion : 0);
}

} // namespace gr::reedmuller
