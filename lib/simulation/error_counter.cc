// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/error_counter.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::reedmuller {
namespace {

Decoder for_simulation(const Decoder& decoder)
{
    DecoderOptions options = decoder.options();
    options.threads = 1;
    options.positive_bit = 1;
    return Decoder(decoder.code(), options);
}

//! Lanes fall idle at the end of a batch, which favours long ones; the cache favours short
//! ones, but only the fast decoders notice it.
size_t frames_per_batch(const Code& code, bool projects)
{
    const size_t samples = projects ? 1 << 19 : 1 << 16;
    return std::clamp<size_t>(samples / code.n(), 256, 4096);
}

} // namespace

ErrorCounter::ErrorCounter(const Decoder& decoder)
    : d_decoder(for_simulation(decoder)),
      d_needs_repair(algorithm_that_runs(decoder.options().algorithm, code()).needs_repair),
      d_valid(frames_per_batch(code(), decoder.first_order_decodings() > 0), 1),
      d_decoded(batch_size() * code().k()),
      d_iterations(batch_size()),
      d_words(2 * static_cast<size_t>(code().n()))
{
}

void ErrorCounter::add(const uint8_t* bits,
                       const float* soft,
                       uint64_t first,
                       size_t frames,
                       uint64_t error_limit,
                       ErrorCounts& counts)
{
    DecodeOutputs outputs;
    outputs.bits = d_decoded.data();
    outputs.valid = d_needs_repair ? d_valid.data() : nullptr;
    outputs.iterations = d_iterations.data();
    d_decoder.decode(soft, frames, outputs);

    const size_t n = code().n();
    const size_t k = code().k();
    size_t frame = 0;
    for (; frame < frames && counts.frame_errors < error_limit; frame++) {
        const uint8_t* sent = bits + frame * k;
        const uint8_t* decoded = &d_decoded[frame * k];
        if (std::memcmp(sent, decoded, k) == 0) {
            counts.codeword_errors += d_valid[frame] == 0 ? 1 : 0;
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
    counts.iterations += std::accumulate(d_iterations.data(), d_iterations.data() + frame, 0);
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
