// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/simulator.h>

#include <algorithm>
#include <numeric>

namespace gr::reedmuller {
namespace {

//! Lanes fall idle at the end of a batch, which favours long ones; the cache favours short
//! ones, but only the fast decoders notice it.
size_t frames_per_batch(const Code& code, bool is_slow)
{
    const size_t samples = is_slow ? 1 << 19 : 1 << 16;
    return std::clamp<size_t>(samples / code.n(), 256, 4096);
}

SimulatedDecoder::Function function_of(const Decoder& given, int threads)
{
    DecoderOptions options = given.options();
    options.threads = threads;
    options.positive_bit = 1;
    // The others always end on a codeword, and are spared the test.
    const bool may_be_invalid = algorithm_that_runs(options.algorithm, given.code()).needs_repair;
    return [decoder = Decoder(given.code(), options),
            may_be_invalid](const float* soft, size_t frames, DecodeResult& result) mutable {
        result.bits.resize(frames * decoder.code().k());
        result.valid.resize(frames, 1);
        result.iterations.resize(frames);
        DecodeOutputs outputs;
        outputs.bits = result.bits.data();
        outputs.valid = may_be_invalid ? result.valid.data() : nullptr;
        outputs.iterations = result.iterations.data();
        decoder.decode(soft, frames, outputs);
    };
}

void check(const DecodeResult& result, const Code& code, size_t frames)
{
    const bool has_messages = !result.bits.empty();
    const std::vector<uint8_t>& bits = has_messages ? result.bits : result.codewords;
    const size_t expected = frames * (has_messages ? code.k() : code.n());
    if (bits.size() != expected) {
        refuse("the decoder gave ", bits.size(), " bits for ", frames, " frames, not ", expected);
    }
    if (std::accumulate(bits.begin(), bits.end(), 0, std::bit_or<>()) > 1) {
        refuse("the decoder's bits must be 0 or 1");
    }
    for (const size_t size : { result.valid.size(), result.iterations.size() }) {
        if (size != 0 && size != frames) {
            refuse("the decoder's valid and iterations must have one item for each frame");
        }
    }
}

} // namespace

SimulatedDecoder::SimulatedDecoder(const Decoder& decoder, int threads)
    : d_code(decoder.code()),
      d_batch_size(frames_per_batch(d_code, decoder.first_order_decodings() > 0)),
      d_function(function_of(decoder, threads))
{
}

SimulatedDecoder::SimulatedDecoder(const Code& code, Function function)
    : d_code(code),
      d_batch_size(frames_per_batch(code, true)),
      d_function([code, function = std::move(function)](
                     const float* soft, size_t frames, DecodeResult& result) {
          result = {};
          function(soft, frames, result);
          check(result, code, frames);
      })
{
}

} // namespace gr::reedmuller
