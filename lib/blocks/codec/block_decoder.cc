// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/block_decoder.h"

#include "common/refuse.h"
#include "decoders/backends.h"
#include "decoders/watch/corrections.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace gr::reedmuller {
namespace {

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
      d_watch(decoder)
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
        d_watch.set_decoder(d_settings);
        const DecoderOptions options = d_settings.options();
        d_positive_bit = options.positive_bit;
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
    d_parity_holds.resize(codewords);
    d_fits.resize(d_running_rule.max_false_alarm ? codewords : 0);
    outputs.confidence = d_reports.confidence.data();
    outputs.iterations = d_reports.iterations.data();
    // In slices, so that the input is still in the cache when its corrections are counted.
    for (size_t first = 0; first < codewords; first += d_slice) {
        const size_t count = std::min(d_slice, codewords - first);
        const auto* start = static_cast<const uint8_t*>(soft.data) + first * n * soft.item_size;
        const float* values = as_floats({ start, count * n, soft.item_size });
        d_codewords.resize(count * n);
        if (weighs) {
            weigh_slice(values, first, count, soft_outputs_from(outputs, first, d_code));
        } else {
            decode_slice(values, first, count, outputs.bits + first * d_code.k());
        }
        count_corrected(values, d_codewords.data(), count, n, d_positive_bit,
                        &d_reports.corrected_bits[first]);
        std::copy_n(&d_parity_holds[first], count, &d_reports.valid[first]);
        if (judges) {
            judge_slice(values, first, count);
        }
        watch_slice(values, first, count, outputs.bits + first * d_code.k());
    }
    const BlockCounters found = totals_of(0, codewords);
    d_tally.add_decoded(found);
    return found;
}

std::vector<float> BlockDecoder::confidence_as_floats() const
{
    return { d_reports.confidence.begin(), d_reports.confidence.end() };
}

BlockCounters BlockDecoder::totals_of(size_t first, size_t count) const
{
    const auto sum = [&](const auto& each) {
        return std::accumulate(each.data() + first, each.data() + first + count, uint64_t{ 0 });
    };
    BlockCounters totals;
    totals.codewords = count;
    totals.invalid_codewords = count - sum(d_parity_holds);
    totals.iterations = sum(d_reports.iterations);
    totals.corrected_bits = sum(d_reports.corrected_bits);
    totals.unsure_codewords = d_passed.empty() ? 0 : count - sum(d_passed);
    return totals;
}

Verdict BlockDecoder::verdict_on(size_t first, size_t count)
{
    Verdict verdict;
    if (d_running_rule.min_confidence) {
        const double* each = d_reports.confidence.data() + first;
        verdict.confidence = std::accumulate(each, each + count, 1.0, std::multiplies<>());
    }
    if (d_running_rule.max_false_alarm) {
        WordFit whole;
        for (size_t i = first; i < first + count; i++) {
            whole += d_fits[i];
        }
        verdict.false_alarm = d_false_alarm.chance(whole);
    }
    return verdict;
}

void BlockDecoder::decode_slice(const float* soft, size_t first, size_t count, uint8_t* bits)
{
    DecodeOutputs outputs;
    outputs.bits = bits;
    outputs.codewords = d_codewords.data();
    outputs.valid = &d_parity_holds[first];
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
    std::fill_n(&d_parity_holds[first], count, 1);
}

void BlockDecoder::judge_slice(const float* soft, size_t first, size_t count)
{
    const size_t n = d_code.n();
    for (size_t i = 0; i < count; i++) {
        if (d_running_rule.max_false_alarm) {
            d_fits[first + i] = fit_of(d_code, d_positive_bit, soft + i * n, &d_codewords[i * n]);
        }
        d_passed[first + i] = verdict_on(first + i, 1).passes(d_running_rule) ? 1 : 0;
        d_reports.valid[first + i] &= d_passed[first + i];
    }
}

void BlockDecoder::watch_slice(const float* soft, size_t first, size_t count, const uint8_t* bits)
{
    if (d_hard_bits.first_sighting(soft, count * d_code.n())) {
        d_logger->warn("the input is only 0 and 1, like hard bits, but 0 is an erasure here; map "
                       "bits to -1 and 1 first, as Chunks to Symbols does with the table [-1, 1]");
    }
    const InputFault before = d_watch.finding();
    d_watch.observe(soft, bits, count, &d_reports.corrected_bits[first]);
    const InputFault now = d_watch.finding();
    // A block that tests for false alarms is meant to get noise.
    const bool is_expected = now == InputFault::no_fit && d_running_rule.max_false_alarm;
    if (now != before && now != InputFault::none && !is_expected) {
        d_logger->warn("by codeword {}, {}{}", d_watch.frames(), d_watch.description(),
                       now == InputFault::no_fit
                           ? "; in a stream, a Codeword Tag or the framer keeps the place"
                           : "");
    }
}

const float* BlockDecoder::as_floats(const ItemSpan& soft)
{
    if (soft.item_size == sizeof(float)) {
        return static_cast<const float*>(soft.data);
    }
    const auto* bytes = static_cast<const int8_t*>(soft.data);
    d_floats.resize(soft.count);
    SoftFrames(bytes).narrow(1, soft.count, d_floats.data());
    return d_floats.data();
}

} // namespace gr::reedmuller
