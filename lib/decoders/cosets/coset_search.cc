// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/cosets/coset_search.h"

#include "common/bits.h"

#include <array>
#include <cmath>
#include <limits>

namespace gr::reedmuller {

CosetSearch::Slots::Slots(const LayeredCode& code, const CosetSplit& split, int spare)
{
    struct Value {
        int position;
        int row;
    };
    // Layer i has the i-th value of each row that has so many.
    const int size = 1 << split.index_bits;
    std::vector<std::vector<Value>> layers;
    std::vector<size_t> filled(size);
    for (int j = 0; j < code.period(); j++) {
        int row = 0;
        for (int bit = 0; bit < split.index_bits; bit++) {
            row |= parity(split.basis[bit] & code.columns()[j]) << bit;
        }
        layers.resize(std::max(layers.size(), filled[row] + 1));
        layers[filled[row]++].push_back({ j, row });
    }
    for (const std::vector<Value>& layer : layers) {
        // A slot for every row is quickest, but would waste memory on a layer of few values.
        if (runs.empty() || 8 * static_cast<int>(layer.size()) >= size) {
            const auto first = static_cast<int>(sources.size());
            runs.push_back({ first, 0, size });
            sources.resize(first + size, spare);
            for (const Value& value : layer) {
                sources[first + value.row] = value.position;
            }
            continue;
        }
        for (const Value& value : layer) {
            runs.push_back({ static_cast<int>(sources.size()), value.row, 1 });
            sources.push_back(value.position);
        }
    }
}

CosetSearch::CosetSearch(const LayeredCode& code,
                         const CosetSplit& split,
                         int stride,
                         LaneKernels<float>& kernels)
    : d_code(code),
      d_kernels(kernels),
      d_split(split),
      d_stride(stride),
      d_lanes(kernels.lanes()),
      d_size(1 << d_split.index_bits),
      d_layout(code, split, stride),
      d_slots(static_cast<int>(d_layout.sources.size())),
      d_lane_bits(std::min(d_split.coset_bits(), floor_log2(d_lanes))),
      d_scrambling(kernels.make_rows(d_slots)),
      d_lane_starts(kernels.make_rows(d_slots)),
      d_steps(d_split.coset_bits(), static_cast<size_t>(d_slots) * d_lanes),
      d_frames(kernels.make_rows(stride + 1)),
      d_signed(kernels.make_rows(d_slots)),
      d_folded(kernels.make_rows(d_size)),
      d_spectrum(kernels.make_rows(d_size)),
      d_peak(kernels.make_rows(2))
{
    const int numbers_per_lane = d_size << (d_split.coset_bits() - d_lane_bits);
    for (int lane = 0; lane < d_lanes; lane++) {
        write_signs(0, true, lane, d_scrambling[0]);
        write_signs(d_split.message(lane * numbers_per_lane), true, lane, d_lane_starts[0]);
        for (int zeros = 0; zeros < d_split.coset_bits(); zeros++) {
            write_signs(d_split.message(((2 << zeros) - 1) * d_size), false, lane, d_steps[zeros]);
        }
    }
}

void CosetSearch::write_signs(uint32_t message, bool scrambled, int lane, float* symbols) const
{
    for (int slot = 0; slot < d_slots; slot++) {
        if (const int j = d_layout.sources[slot]; j != d_stride) {
            const int flip = scrambled ? d_code.scrambling()[j] : 0;
            symbols[slot * d_lanes + lane] = parity(message & d_code.columns()[j]) != flip ? -1 : 1;
        }
    }
}

void CosetSearch::decode(const float* values, size_t frames, uint32_t* messages)
{
    if (2 * frames > size_t{ 1 } << d_lane_bits) {
        decode_together(values, frames, messages);
        return;
    }
    for (size_t frame = 0; frame < frames; frame++) {
        messages[frame] = decode_alone(values + frame * d_stride);
    }
}

void CosetSearch::decode_together(const float* values, size_t frames, uint32_t* messages)
{
    std::array<const float*, max_lanes> starts;
    for (int lane = 0; lane < d_lanes; lane++) {
        starts[lane] = values + std::min<size_t>(lane, frames - 1) * d_stride;
    }
    d_kernels.to_lanes(starts.data(), d_stride, d_frames[0]);
    d_kernels.permute(d_frames[0], d_slots, d_layout.sources.data(), d_signed[0]);
    if (!d_code.layer().scrambling.empty()) {
        d_kernels.multiply(d_signed[0], d_scrambling[0], d_signed[0], d_slots);
    }
    search(1 << d_split.coset_bits());
    for (size_t frame = 0; frame < frames; frame++) {
        messages[frame] = message_in(static_cast<int>(frame), 0);
    }
}

uint32_t CosetSearch::decode_alone(const float* values)
{
    std::array<const float*, max_lanes> starts;
    std::fill_n(starts.begin(), d_lanes, values);
    d_kernels.to_lanes(starts.data(), d_stride, d_frames[0]);
    d_kernels.permute(d_frames[0], d_slots, d_layout.sources.data(), d_signed[0]);
    d_kernels.multiply(d_signed[0], d_lane_starts[0], d_signed[0], d_slots);
    const int cosets = 1 << (d_split.coset_bits() - d_lane_bits);
    search(cosets);
    const float* peaks = d_peak[0];
    const auto is_smaller = [this](float a, float b) {
        return d_split.inversion != 0 ? std::abs(a) < std::abs(b) : a < b;
    };
    const auto lane =
        static_cast<int>(std::max_element(peaks, peaks + (1 << d_lane_bits), is_smaller) - peaks);
    return message_in(lane, lane * cosets * d_size);
}

void CosetSearch::search(int cosets)
{
    const bool by_magnitude = d_split.inversion != 0;
    std::fill_n(d_peak[0], d_lanes, by_magnitude ? 0 : std::numeric_limits<float>::lowest());
    std::fill_n(d_peak[1], d_lanes, 0);
    for (int coset = 0; coset < cosets; coset++) {
        if (coset > 0) {
            d_kernels.multiply(d_signed[0], d_steps[trailing_zeros(coset)], d_signed[0], d_slots);
        }
        const float* input = d_signed[0];
        if (d_slots > d_size) {
            for (const Slots::Run& run : d_layout.runs) {
                d_kernels.merge(d_signed[run.slot], d_folded[run.row], run.count,
                                run.slot == 0 ? Merge::store : Merge::add);
            }
            input = d_folded[0];
        }
        d_kernels.hadamard(input, d_split.index_bits, d_spectrum[0]);
        d_kernels.track_peak(d_spectrum[0], d_size, by_magnitude, coset * d_size, d_peak[0]);
    }
}

uint32_t CosetSearch::message_in(int lane, uint32_t first_number) const
{
    const uint32_t number = first_number + static_cast<uint32_t>(d_peak[1][lane]);
    return d_split.message(number) ^ (d_peak[0][lane] < 0 ? d_split.inversion : 0);
}

uint32_t search_every_word(const LayeredCode& code, const CosetSplit& split, const float* values)
{
    uint32_t best = 0;
    double best_correlation = std::numeric_limits<double>::lowest();
    for (uint32_t number = 0; number < 1U << split.basis.size(); number++) {
        const uint32_t message = split.message(number);
        double correlation = 0;
        for (int j = 0; j < code.period(); j++) {
            const int bit = parity(message & code.columns()[j]) ^ code.scrambling()[j];
            correlation += (1 - 2 * bit) * double{ values[j] };
        }
        const bool inverted = split.inversion != 0 && correlation < 0;
        if ((inverted ? -correlation : correlation) > best_correlation) {
            best_correlation = inverted ? -correlation : correlation;
            best = message ^ (inverted ? split.inversion : 0);
        }
    }
    return best;
}

} // namespace gr::reedmuller
