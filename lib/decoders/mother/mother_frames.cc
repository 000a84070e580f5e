// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/mother/mother_frames.h"

#include "common/bits.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! The frames that are conditioned together.
constexpr size_t group = 16;
//! Words of seven bits lose nothing by giving two of them to the shortened positions.
constexpr int least_roomy_limit = 63;
//! With a smaller mean magnitude, rounding loses too much of the values that were heard.
constexpr float least_mean_word = 2;

//! The value of a shortened position, if no position is sent more than `copies` times.
float certain_zero(const Plan& plan, int copies)
{
    if (plan.limit() != 0) {
        return static_cast<float>(plan.limit());
    }
    // A projection decoder averages each value into all the others, which a huge one would drown.
    // The others only add, and a still larger value would round their sums.
    return std::ldexp(static_cast<float>(copies * (plan.projects() ? 1 : 16)), peak_exponent);
}

} // namespace

MotherFrames::MotherFrames(const Plan& plan, const KernelFactories* kernels)
    : d_code(plan.sent_code()),
      d_embedding(*d_code.layered().embedding()),
      d_known(plan.code.n()),
      d_format(plan.padded_format(d_code.n())),
      d_kernels(kernels ? kernels->floats(plan.code.m()) : nullptr),
      d_padded(group, d_format.n),
      d_conditioned(group, d_format.n)
{
    const LayeredCode& layered = d_code.layered();
    std::vector<int> copies(plan.code.n());
    for (int j = 0; j < d_code.n(); j++) {
        d_positions.push_back(layered.layer().positions[j % layered.period()]);
        d_inverted.push_back(layered.scrambling()[j % layered.period()]);
        copies[d_positions[j]]++;
    }
    const float certain = certain_zero(plan, *std::max_element(copies.begin(), copies.end()));
    for (const int position : d_embedding.zeros) {
        d_known[position] = certain;
    }
    for (int j = 0; j < d_code.n(); j++) {
        d_weights.push_back(d_known[d_positions[j]] != 0 ? 0.0F : 1.0F - 2.0F * d_inverted[j]);
    }
    if (d_format.has_automatic_gain()) {
        choose_gain(plan.code.n() - std::count(copies.begin(), copies.end(), 0));
    }
}

void MotherFrames::choose_gain(size_t heard)
{
    // The largest word, which a shortened position has, must stand out.
    if (!d_embedding.zeros.empty()) {
        d_format.mean_word /= d_format.limit < least_roomy_limit ? 2 : 4;
    }
    // The format's mean is taken over its padding too.
    const float unpadded = static_cast<float>(d_code.n()) / static_cast<float>(d_format.n);
    const float mean_sum = d_format.mean_word / unpadded;
    // The sums of repeats must fit a word.
    const float share = static_cast<float>(heard) / static_cast<float>(d_code.n());
    if (mean_sum * share >= std::min(mean_sum, least_mean_word)) {
        d_format.mean_word *= share;
        return;
    }
    // Words so small would round to zero. So eight-bit words are added, and the sums are scaled.
    d_format.limit = 127;
    d_format.mean_word = 32 * unpadded;
    d_wanted_total = mean_sum * static_cast<float>(heard);
}

double MotherFrames::scale_sums(float* values) const
{
    double total = 0;
    for (size_t z = 0; z < d_known.size(); z++) {
        total += std::abs(values[z] - d_known[z]);
    }
    const double gain = total > 0 ? d_wanted_total / total : 1;
    for (size_t z = 0; z < d_known.size(); z++) {
        values[z] = d_known[z] != 0 ? d_known[z] : static_cast<float>(values[z] * gain);
    }
    return gain;
}

void MotherFrames::fill(const float* soft, size_t count, float* values, double* units)
{
    const size_t n = d_code.n();
    for (size_t first = 0; first < count; first += group) {
        const size_t frames = std::min(group, count - first);
        for (size_t frame = 0; frame < frames; frame++, soft += n) {
            std::copy_n(soft, n, d_padded[frame]);
            if (!d_kernels) {
                units[first + frame] =
                    condition_frame(d_format, d_padded[frame], d_conditioned[frame]);
            }
        }
        if (d_kernels) {
            d_kernels->condition(d_format, d_padded[0], frames, d_conditioned[0], units + first);
        }
        for (size_t frame = 0; frame < frames; frame++, values += d_known.size()) {
            std::copy(d_known.begin(), d_known.end(), values);
            const float* heard = d_conditioned[frame];
            for (size_t j = 0; j < n; j++) {
                values[d_positions[j]] += d_weights[j] * heard[j];
            }
            if (d_wanted_total != 0) {
                units[first + frame] /= scale_sums(values);
            }
        }
    }
}

void MotherFrames::read_word(const uint8_t* mother_word, uint8_t* word) const
{
    std::transform(d_positions.begin(), d_positions.end(), d_inverted.begin(), word,
                   [mother_word](int z, uint8_t inverted) { return mother_word[z] ^ inverted; });
}

void MotherFrames::read_message(const uint8_t* source, uint8_t* bits) const
{
    std::transform(d_embedding.message_places.begin(), d_embedding.message_places.end(), bits,
                   [source](int place) { return source[place]; });
}

} // namespace gr::reedmuller
