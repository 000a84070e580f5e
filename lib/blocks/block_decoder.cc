// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_decoder.h"

#include "code/compiler.h"
#include "code/refuse.h"
#include "decoders/backends.h"

#include <algorithm>

namespace gr::reedmuller {
namespace {

//! For each of `count` codewords, the soft values whose sign disagrees with it.
REEDMULLER_VECTOR_CLONES
void count_corrected(const float* soft,
                     const uint8_t* codewords,
                     size_t count,
                     size_t n,
                     int positive_bit,
                     int32_t* corrected)
{
    for (size_t i = 0; i < count; i++, soft += n, codewords += n) {
        int32_t sum = 0;
        for (size_t z = 0; z < n; z++) {
            // Zero and NaN take neither side, so an erasure is no correction.
            const auto expected_sign = static_cast<float>(1 - 2 * (codewords[z] ^ positive_bit));
            sum += static_cast<int32_t>(soft[z] * expected_sign < 0);
        }
        corrected[i] = sum;
    }
}

} // namespace

size_t cached_batch(const Code& code)
{
    constexpr size_t values = 1 << 16;
    return std::max(widest_vector, values / code.n());
}

BlockDecoder::BlockDecoder(const Decoder& decoder, BlockTally& tally, gr::logger_ptr logger)
    : d_code(decoder.code()),
      d_tally(tally),
      d_logger(std::move(logger)),
      d_settings(decoder),
      d_running(decoder)
{
}

std::optional<int> BlockDecoder::iterations() const
{
    const std::lock_guard lock(d_mutex);
    return d_settings.options().iterations;
}

void BlockDecoder::set_iterations(int iterations)
{
    const std::lock_guard lock(d_mutex);
    d_settings.set_iterations(iterations);
    d_changed = true;
}

void BlockDecoder::replace(const Decoder& decoder)
{
    if (decoder.code() != d_code) {
        refuse("this block decodes ", d_code.full_name(), ", not ", decoder.code().full_name(),
               "; another code needs a new block");
    }
    const std::lock_guard lock(d_mutex);
    d_settings = decoder;
    d_changed = true;
}

size_t BlockDecoder::batch() const
{
    // A flowgraph cannot stop inside a batch, so a slow decoder takes a short one.
    constexpr double most_first_order_decodings = 1 << 23;
    // Waking the neighbours takes as long as a fast decoder needs for hundreds of codewords.
    constexpr size_t most_slices = 8;
    const std::lock_guard lock(d_mutex);
    const DecoderOptions options = d_settings.options();
    // A member of an ensemble costs about one first-order decoding for each 16 values.
    const double cost = std::max({ 1.0, d_settings.first_order_decodings(),
                                   options.members.value_or(0) * d_code.n() / 16.0 });
    const auto affordable = static_cast<size_t>(most_first_order_decodings / cost);
    return std::clamp(affordable / widest_vector * widest_vector, widest_vector,
                      most_slices * cached_batch(d_code)) *
           options.threads;
}

BlockCounters BlockDecoder::decode(const ItemSpan& soft, uint8_t* bits)
{
    if (const std::lock_guard lock(d_mutex); d_changed) {
        d_running = d_settings;
        const DecoderOptions options = d_settings.options();
        d_positive_bit = options.positive_bit;
        d_slice = cached_batch(d_code) * options.threads;
        d_changed = false;
    }
    const size_t codewords = soft.count / d_code.n();
    d_reports.valid.resize(codewords);
    d_reports.iterations.resize(codewords);
    d_reports.corrected_bits.resize(codewords);
    // In slices, so that the input is still in the cache when its corrections are counted.
    for (size_t first = 0; first < codewords; first += d_slice) {
        const size_t count = std::min(d_slice, codewords - first);
        const auto* start =
            static_cast<const uint8_t*>(soft.data) + first * d_code.n() * soft.item_size;
        decode_slice(as_floats({ start, count * d_code.n(), soft.item_size }), first, count,
                     bits + first * d_code.k());
    }

    BlockCounters found;
    found.codewords = codewords;
    for (size_t i = 0; i < codewords; i++) {
        found.corrected_bits += d_reports.corrected_bits[i];
        found.iterations += d_reports.iterations[i];
        found.invalid_codewords += 1 - d_reports.valid[i];
    }
    d_tally.add_decoded(found);
    return found;
}

void BlockDecoder::decode_slice(const float* soft, size_t first, size_t count, uint8_t* bits)
{
    if (d_hard_bits.first_sighting(soft, count * d_code.n())) {
        d_logger->warn("the input is only 0 and 1, like hard bits, but 0 is an erasure here; map "
                       "bits to -1 and 1 first, as Chunks to Symbols does with the table [-1, 1]");
    }
    d_codewords.resize(count * d_code.n());
    DecodeOutputs outputs;
    outputs.bits = bits;
    outputs.codewords = d_codewords.data();
    outputs.valid = &d_reports.valid[first];
    outputs.iterations = &d_reports.iterations[first];
    d_running.decode(soft, count, outputs);

    for (size_t i = 0; i < count; i++) {
        if (outputs.valid[i] == 0) {
            d_code.encode(bits + i * d_code.k(), 1, &d_codewords[i * d_code.n()]);
        }
    }
    count_corrected(soft, d_codewords.data(), count, d_code.n(), d_positive_bit,
                    &d_reports.corrected_bits[first]);
}

const float* BlockDecoder::as_floats(const ItemSpan& soft)
{
    if (soft.item_size == sizeof(float)) {
        return static_cast<const float*>(soft.data);
    }
    const auto* bytes = static_cast<const int8_t*>(soft.data);
    d_floats.assign(bytes, bytes + soft.count);
    return d_floats.data();
}

} // namespace gr::reedmuller
