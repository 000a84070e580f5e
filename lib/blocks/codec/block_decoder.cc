// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/block_decoder.h"

#include "common/compiler.h"
#include "common/refuse.h"
#include "decoders/backends.h"

#include <algorithm>
#include <functional>
#include <numeric>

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

double checked_chance(const char* name, double chance)
{
    if (!(chance >= 0 && chance <= 1)) {
        refuse(name, " must be from 0 to 1, not ", chance);
    }
    return chance;
}

} // namespace

size_t cached_batch(const Code& code)
{
    constexpr size_t values = 1 << 16;
    return std::max(widest_vector, values / code.n());
}

BlockDecoder::BlockDecoder(const Decoder& decoder,
                           const ConfidenceRule& rule,
                           BlockTally& tally,
                           gr::logger_ptr logger)
    : d_code(decoder.code()),
      d_tally(tally),
      d_logger(std::move(logger)),
      d_settings(decoder),
      d_rule(rule),
      d_running(decoder),
      d_false_alarm(d_code, decoder.options().positive_bit)
{
    if (rule.min_confidence) {
        checked_chance("min_confidence", *rule.min_confidence);
        decoder.require_posteriors();
    }
    if (rule.max_false_alarm) {
        checked_chance("max_false_alarm", *rule.max_false_alarm);
    }
    if (rule.drop && !rule.min_confidence && !rule.max_false_alarm) {
        refuse("drop needs a threshold; give min_confidence or max_false_alarm too");
    }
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
    if (d_rule.min_confidence) {
        decoder.require_posteriors();
    }
    d_settings = decoder;
    d_changed = true;
}

ConfidenceRule BlockDecoder::rule() const
{
    const std::lock_guard lock(d_mutex);
    return d_rule;
}

void BlockDecoder::set_min_confidence(double min_confidence)
{
    const std::lock_guard lock(d_mutex);
    if (!d_rule.min_confidence) {
        refuse("this block finds no confidence; make it with a min_confidence, which may be 0");
    }
    d_rule.min_confidence = checked_chance("min_confidence", min_confidence);
}

void BlockDecoder::set_max_false_alarm(double max_false_alarm)
{
    const std::lock_guard lock(d_mutex);
    if (!d_rule.max_false_alarm) {
        refuse("this block finds no false-alarm chances; make it with a max_false_alarm, which may "
               "be 1");
    }
    d_rule.max_false_alarm = checked_chance("max_false_alarm", max_false_alarm);
}

size_t BlockDecoder::batch() const
{
    // A flowgraph cannot stop inside a batch, so a slow decoder takes a short one.
    constexpr double most_seconds = 0.1;
    // Waking the neighbours takes as long as a fast decoder needs for hundreds of codewords.
    constexpr size_t most_slices = 8;
    const std::lock_guard lock(d_mutex);
    const size_t threads = d_settings.options().threads;
    if (d_rule.min_confidence) {
        return widest_vector * threads;
    }
    return std::min(d_settings.frames_within(most_seconds),
                    most_slices * cached_batch(d_code) * threads);
}

void BlockDecoder::take_changes()
{
    const std::lock_guard lock(d_mutex);
    d_running_rule = d_rule;
    if (d_changed) {
        d_running = d_settings;
        const DecoderOptions options = d_settings.options();
        d_positive_bit = options.positive_bit;
        d_false_alarm = FalseAlarm(d_code, d_positive_bit);
        d_slice = cached_batch(d_code) * options.threads;
        d_changed = false;
    }
}

BlockCounters BlockDecoder::decode(const ItemSpan& soft, SoftOutputs outputs)
{
    take_changes();
    const bool weighs = d_running_rule.min_confidence.has_value();
    const bool judges = weighs || d_running_rule.max_false_alarm;
    const size_t n = d_code.n();
    const size_t codewords = soft.count / n;
    d_reports.valid.resize(codewords);
    d_reports.iterations.resize(codewords);
    d_reports.corrected_bits.resize(codewords);
    d_reports.confidence.resize(weighs ? codewords : 0);
    d_passed.resize(judges ? codewords : 0);
    d_whole_fit = {};
    BlockCounters found;
    found.codewords = codewords;
    outputs.confidence = d_reports.confidence.data();
    outputs.iterations = d_reports.iterations.data();
    // In slices, so that the input is still in the cache when its corrections are counted.
    for (size_t first = 0; first < codewords; first += d_slice) {
        const size_t count = std::min(d_slice, codewords - first);
        const auto* start = static_cast<const uint8_t*>(soft.data) + first * n * soft.item_size;
        const float* values = as_floats({ start, count * n, soft.item_size });
        if (d_hard_bits.first_sighting(values, count * n)) {
            d_logger->warn("the input is only 0 and 1, like hard bits, but 0 is an erasure here; "
                           "map bits to -1 and 1 first, as Chunks to Symbols does with the table "
                           "[-1, 1]");
        }
        d_codewords.resize(count * n);
        if (weighs) {
            weigh_slice(values, first, count, soft_outputs_from(outputs, first, d_code));
        } else {
            decode_slice(values, first, count, outputs.bits + first * d_code.k());
        }
        count_corrected(values, d_codewords.data(), count, n, d_positive_bit,
                        &d_reports.corrected_bits[first]);
        found.invalid_codewords +=
            std::count(&d_reports.valid[first], &d_reports.valid[first] + count, 0);
        found.unsure_codewords += judges ? judge_slice(values, first, count) : 0;
    }

    for (size_t i = 0; i < codewords; i++) {
        found.corrected_bits += d_reports.corrected_bits[i];
        found.iterations += d_reports.iterations[i];
    }
    d_tally.add_decoded(found);
    return found;
}

std::vector<float> BlockDecoder::confidence_as_floats() const
{
    return { d_reports.confidence.begin(), d_reports.confidence.end() };
}

Verdict BlockDecoder::verdict_on_all()
{
    Verdict verdict;
    if (d_running_rule.min_confidence) {
        const std::vector<double>& each = d_reports.confidence;
        verdict.confidence = std::accumulate(each.begin(), each.end(), 1.0, std::multiplies<>());
    }
    if (d_running_rule.max_false_alarm) {
        verdict.false_alarm = d_false_alarm.chance(d_whole_fit);
    }
    return verdict;
}

void BlockDecoder::decode_slice(const float* soft, size_t first, size_t count, uint8_t* bits)
{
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
}

void BlockDecoder::weigh_slice(const float* soft,
                               size_t first,
                               size_t count,
                               const SoftOutputs& outputs)
{
    d_running.decode_soft(soft, count, outputs);
    d_code.encode(outputs.bits, count, d_codewords.data());
    std::fill_n(&d_reports.valid[first], count, 1);
}

size_t BlockDecoder::judge_slice(const float* soft, size_t first, size_t count)
{
    const size_t n = d_code.n();
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        Verdict verdict;
        if (d_running_rule.min_confidence) {
            verdict.confidence = d_reports.confidence[first + i];
        }
        if (d_running_rule.max_false_alarm) {
            const WordFit fit = d_false_alarm.fit(soft + i * n, &d_codewords[i * n]);
            d_whole_fit += fit;
            verdict.false_alarm = d_false_alarm.chance(fit);
        }
        d_passed[first + i] = verdict.passes(d_running_rule) ? 1 : 0;
        d_reports.valid[first + i] &= d_passed[first + i];
        failed += 1 - d_passed[first + i];
    }
    return failed;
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
