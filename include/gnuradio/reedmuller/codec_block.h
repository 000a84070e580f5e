// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace gr::reedmuller {

class BlockDecoder;
class BlockTally;

//! The longest packet that byte mode's 16-bit length field describes.
constexpr int max_packet_bytes = 65535;

//! Totals since a block was made or reset. Those that do not apply to a block stay 0.
struct BlockCounters {
    //! Codewords encoded or decoded.
    uint64_t codewords = 0;
    //! Codewords whose raw decision failed the parity checks.
    uint64_t invalid_codewords = 0;
    //! Summed over the codewords; members run, for the ensemble.
    uint64_t iterations = 0;
    //! Soft values whose sign disagrees with the codeword of the delivered message.
    uint64_t corrected_bits = 0;
    //! Packets delivered.
    uint64_t packets = 0;
    //! Packets that were malformed, too long or cut short.
    uint64_t dropped_packets = 0;
    //! Stream items that were part of no whole codeword or delivered packet.
    uint64_t dropped_items = 0;
    //! Bytes other than 0 and 1 in a stream of unpacked bits.
    uint64_t bad_bits = 0;
    //! Codewords that failed the block's ConfidenceRule.
    uint64_t unsure_codewords = 0;
};

//! Makes a decoder block judge each codeword of a stream, or each whole packet.
struct ConfidenceRule {
    //! One with less confidence is not valid. From 0 to 1. The input must then be true
    //! log-likelihood ratios, and the block uses Decoder::decode_soft(), which is slower.
    std::optional<double> min_confidence = std::nullopt;
    //! Leaves one that fails either threshold out, with its tags, instead of flagging it.
    bool drop = false;
    //! One with a greater Decoder::false_alarm() is not valid, as noise alone may have given it.
    //! From 0 to 1. This works with any decoder, and input of any scale.
    std::optional<double> max_false_alarm = std::nullopt;
};

/*!
 * \brief Makes a stream decoder take its codewords where a synchroniser's tags say.
 *
 * Other items are left out, with their tags. A tag that comes early starts afresh, though a
 * codeword of the count that it falls in is still decoded.
 */
struct CodewordTag {
    //! The key of the tag on a codeword's first item. With none, the stream is all codewords.
    std::string key = {};
    //! How many codewords follow each tag, or 0 for all the whole ones up to the next tag.
    int codewords = 1;
};

//! What every encoder and decoder block offers, from any thread.
class REEDMULLER_API codec_block : virtual public gr::block
{
public:
    ~codec_block() override;

    //! \return A snapshot of the block's totals.
    virtual BlockCounters counters() const;
    //! Sets every total to 0.
    virtual void reset_counters();

protected:
    //! \cond
    codec_block();
    BlockTally& tally() const { return *d_tally; }
    //! \endcond

private:
    const std::unique_ptr<BlockTally> d_tally;
};

/*!
 * \brief What every decoder block offers, from any thread.
 *
 * A block keeps its own copy of the Decoder. A change takes effect from the next batch; a
 * bad one throws std::invalid_argument and changes nothing.
 */
class REEDMULLER_API decoder_block : public codec_block
{
public:
    ~decoder_block() override;

    //! \return The iteration limit; empty for an algorithm that does not iterate.
    virtual std::optional<int> iterations() const;
    //! \param iterations The new iteration limit.
    virtual void set_iterations(int iterations);
    //! \param decoder Any other decoder of the same code, to switch to.
    virtual void set_decoder(const Decoder& decoder);
    //! \return ConfidenceRule::min_confidence.
    virtual std::optional<double> min_confidence() const;
    //! \param min_confidence The new threshold, for a block that was made with one.
    virtual void set_min_confidence(double min_confidence);
    //! \return ConfidenceRule::max_false_alarm.
    std::optional<double> max_false_alarm() const;
    //! \param max_false_alarm The new threshold, for a block that was made with one.
    void set_max_false_alarm(double max_false_alarm);

protected:
    //! \cond
    decoder_block(const Decoder& decoder, const ConfidenceRule& rule);
    BlockDecoder& block_decoder() const { return *d_decoder; }
    //! \endcond

private:
    const std::unique_ptr<BlockDecoder> d_decoder;
};

} // namespace gr::reedmuller
