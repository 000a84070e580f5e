// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/block_decoder.h"

#include <gnuradio/reedmuller/codec_block.h>

namespace gr::reedmuller {

codec_block::codec_block() : d_tally(std::make_unique<BlockTally>()) {}

codec_block::~codec_block() = default;

BlockCounters codec_block::counters() const { return d_tally->read(); }

void codec_block::reset_counters() { d_tally->reset(); }

decoder_block::decoder_block(const Decoder& decoder, const ConfidenceRule& rule)
    : d_decoder(std::make_unique<BlockDecoder>(decoder, rule, tally(), d_logger))
{
}

decoder_block::~decoder_block() = default;

std::optional<int> decoder_block::iterations() const { return d_decoder->iterations(); }

void decoder_block::set_iterations(int iterations) { d_decoder->set_iterations(iterations); }

void decoder_block::set_decoder(const Decoder& decoder) { d_decoder->replace(decoder); }

std::optional<double> decoder_block::min_confidence() const
{
    return d_decoder->rule().min_confidence;
}

void decoder_block::set_min_confidence(double min_confidence)
{
    d_decoder->set_min_confidence(min_confidence);
}

std::optional<double> decoder_block::max_false_alarm() const
{
    return d_decoder->rule().max_false_alarm;
}

void decoder_block::set_max_false_alarm(double max_false_alarm)
{
    d_decoder->set_max_false_alarm(max_false_alarm);
}

} // namespace gr::reedmuller
