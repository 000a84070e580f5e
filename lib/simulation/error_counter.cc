// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/error_counter.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::reedmuller {

ErrorCounter::ErrorCounter(const SimulatedDecoder& decoder)
    : d_decoder(decoder), d_words(2 * static_cast<size_t>(code().n()))
{
}

void ErrorCounter::add(const uint8_t* bits,
                       const float* soft,
                       uint64_t first,
                       size_t frames,
                       uint64_t error_limit,
                       ErrorCounts& counts)
{
    d_decoder.function()(soft, frames, d_result);
    if (d_result.bits.empty()) {
        read_messages(bits, frames);
    }
    d_result.valid.resize(frames, 1);
    d_result.iterations.resize(frames, 1);

    const size_t n = code().n();
    const size_t k = code().k();
    size_t frame = 0;
    for (; frame < frames && counts.frame_errors < error_limit; frame++) {
        const uint8_t* sent = bits + frame * k;
        const uint8_t* decoded = &d_result.bits[frame * k];
        if (std::memcmp(sent, decoded, k) == 0) {
            counts.codeword_errors += d_result.valid[frame] == 0 ? 1 : 0;
            continue;
        }
        counts.frame_errors++;
        counts.codeword_errors++;
        counts.bit_errors +=
            std::inner_product(sent, sent + k, decoded, 0, std::plus<>(), std::bit_xor<>());
        counts.ml_errors += fits_better(decoded, sent, soft + frame * n) ? 1 : 0;
        if (counts.failed_frames.size() < ErrorCounts::max_failed_frames) {
            counts.failed_frames.push_back(first + frame);
        }
    }
    counts.frames += frame;
    const auto iterations = d_result.iterations.begin();
    counts.iterations += std::accumulate(iterations, iterations + frame, uint64_t{ 0 });
}

//! The code is linear, so a word's wrong bits alone decide which message bits are wrong.
void ErrorCounter::read_messages(const uint8_t* sent_bits, size_t frames)
{
    const size_t n = code().n();
    const size_t k = code().k();
    std::vector<uint8_t> wrong_bits(frames * n);
    code().encode(sent_bits, frames, wrong_bits.data());
    std::transform(wrong_bits.begin(), wrong_bits.end(), d_result.codewords.begin(),
                   wrong_bits.begin(), std::bit_xor<>());
    d_result.bits.assign(sent_bits, sent_bits + frames * k);
    d_result.valid.assign(frames, 1);
    for (size_t frame = 0; frame < frames; frame++) {
        if (std::memchr(&wrong_bits[frame * n], 1, n) == nullptr) {
            continue;
        }
        if (!d_reader) {
            d_reader.emplace(code());
        }
        d_reader->add_message(&wrong_bits[frame * n], &d_result.bits[frame * k]);
        d_result.valid[frame] = 0;
    }
}

bool ErrorCounter::fits_better(const uint8_t* decoded, const uint8_t* sent, const float* soft)
{
    const size_t n = code().n();
    code().encode(decoded, 1, d_words.data());
    code().encode(sent, 1, &d_words[n]);
    double advantage = 0;
    for (size_t z = 0; z < n; z++) {
        const int gained = d_words[z] - d_words[n + z];
        advantage += gained == 0 ? 0 : static_cast<float>(gained) * soft[z];
    }
    return advantage > 0;
}

} // namespace gr::reedmuller
