// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/codec/block_tally.h"
#include "blocks/codec/hard_bit_watch.h"
#include "decoders/false_alarm.h"

#include <gnuradio/reedmuller/input_watch.h>

#include <memory>
#include <mutex>
#include <vector>

namespace gr::reedmuller {

//! Items of a stream or PDU. Soft values are floats when `item_size` is 4, else int8.
struct ItemSpan {
    const void* data;
    size_t count;
    size_t item_size;
};

//! What decoding found, one entry per codeword.
struct CodewordReports {
    //! The raw decision is a codeword, and as sure as any ConfidenceRule asks.
    std::vector<uint8_t> valid;
    std::vector<int32_t> iterations;
    std::vector<int32_t> corrected_bits;
    //! Empty without a minimum confidence.
    std::vector<double> confidence;
};

//! What the block's ConfidenceRule makes of a codeword, or of several as one packet.
struct Verdict {
    //! Each is set if the rule has a threshold on it.
    std::optional<double> confidence;
    std::optional<double> false_alarm;

    bool passes(const ConfidenceRule& rule) const
    {
        return confidence.value_or(1) >= rule.min_confidence.value_or(0) &&
               false_alarm.value_or(0) <= rule.max_false_alarm.value_or(1);
    }
};

//! A block's own Decoder, which other threads can change without waiting for a batch.
class BlockDecoder
{
public:
    BlockDecoder(const Decoder& decoder,
                 const ConfidenceRule& rule,
                 BlockTally& tally,
                 gr::logger_ptr logger);

    const Code& code() const { return d_code; }
    std::optional<int> iterations() const;
    void set_iterations(int iterations);
    void replace(const Decoder& decoder);
    ConfidenceRule rule() const;
    void set_min_confidence(double min_confidence);
    void set_max_false_alarm(double max_false_alarm);

    //! How many codewords to decode at once, if that many are waiting.
    size_t batch() const;

    //! Decodes whole codewords, adds them to the tally, and returns what it added.
    //! `outputs` must have room for bits. With a minimum confidence, it may ask for ratios too.
    BlockCounters decode(const ItemSpan& soft, SoftOutputs outputs);
    //! These are on the latest decode(). A packet is `count` of its codewords, from `first` on.
    const CodewordReports& reports() const { return d_reports; }
    std::vector<float> confidence_as_floats() const;
    BlockCounters totals_of(size_t first, size_t count) const;
    Verdict verdict_on(size_t first, size_t count);
    const ConfidenceRule& running_rule() const { return d_running_rule; }
    //! A flag for each codeword, or null if the rule drops none.
    const uint8_t* kept() const { return d_running_rule.drop ? d_passed.data() : nullptr; }

private:
    void take_changes();
    //! These decode `count` codewords, whose reports start at number `first`, into d_codewords too.
    void decode_slice(const float* soft, size_t first, size_t count, uint8_t* bits);
    void weigh_slice(const float* soft, size_t first, size_t count, const SoftOutputs& outputs);
    //! Marks those of them that fail the rule as not valid.
    void judge_slice(const float* soft, size_t first, size_t count);
    void watch_slice(const float* soft, size_t first, size_t count, const uint8_t* bits);
    const float* as_floats(const ItemSpan& soft);

    const Code d_code;
    BlockTally& d_tally;
    const gr::logger_ptr d_logger;

    mutable std::mutex d_mutex;
    //! Never decodes, so it is never busy.
    Decoder d_settings;
    ConfidenceRule d_rule;
    bool d_changed = true;

    Decoder d_running;
    ConfidenceRule d_running_rule;
    int d_positive_bit = 1;
    size_t d_slice = 1;
    HardBitWatch d_hard_bits;
    InputWatch d_watch;
    FalseAlarm d_false_alarm;
    //! For each codeword of the latest decode(): whether its raw decision was one, and if the rule
    //! asks, how it fits and whether it passed.
    std::vector<uint8_t> d_parity_holds;
    std::vector<WordFit> d_fits;
    std::vector<uint8_t> d_passed;
    CodewordReports d_reports;
    std::vector<float> d_floats;
    std::vector<uint8_t> d_codewords;
};

//! Enough codewords to fill the vector lanes many times over, and few enough to stay in cache.
size_t cached_batch(const Code& code);

} // namespace gr::reedmuller
