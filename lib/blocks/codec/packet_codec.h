// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/codec/block_decoder.h"

#include <pmt/pmt.h>

#include <utility>
#include <vector>

namespace gr::reedmuller {

//! A coded or decoded packet.
struct ConvertedPacket {
    std::vector<uint8_t> items;
    //! Keys and values to add to its metadata.
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> metadata;
    //! A ConfidenceRule drops it. That is routine, so it is counted but not logged.
    bool withheld = false;
};

/*!
 * One direction of packet coding, for both PDUs and tagged streams. A bad packet throws
 * std::invalid_argument.
 *
 * A plain packet is whole messages of unpacked bits. In byte mode the messages hold the
 * number of bytes in 16 bits, then the bytes, then zeros; every field has its highest bit first.
 */
class PacketCodec
{
public:
    PacketCodec(const Code& code, bool byte_mode, int max_bytes);
    virtual ~PacketCodec() = default;

    //! The items of a PDU's vector, if it has a type that take() reads.
    virtual ItemSpan items_of(const pmt::pmt_t& vector) const = 0;
    //! Throws unless a packet of so many items can be converted.
    virtual void check_length(size_t items) const = 0;
    //! How many items are worth taking at once, if so many wait.
    virtual size_t batch() const = 0;
    //! Starts on packets that have passed check_length(). They must stay until they are converted.
    virtual void take(const std::vector<ItemSpan>& packets) = 0;
    //! Gives the result for one of them.
    virtual void convert(size_t packet, ConvertedPacket& output) = 0;
    //! Where the codeword that holds an input item starts in the output.
    virtual size_t output_position(size_t item) const = 0;
    //! Where that codeword ends in the output; it may be past the end of the packet.
    virtual size_t last_output_position(size_t item) const = 0;
    //! Input and output items in the longest packet, to size buffers by.
    virtual std::pair<size_t, size_t> longest_packet() const = 0;

protected:
    static constexpr size_t length_bits = 16;

    //! The codewords that carry `items` bytes, or bits if not in byte mode.
    size_t codewords_for(size_t items) const;
    //! Uncoded and coded items in the longest packet.
    std::pair<size_t, size_t> longest_packet_sizes() const;

    const Code d_code;
    const bool d_byte_mode;
    //! In bytes or bits, as packets are.
    const size_t d_max_items;
    std::vector<uint8_t> d_messages;
};

class PacketEncoder : public PacketCodec
{
public:
    PacketEncoder(const Code& code, bool byte_mode, int max_bytes, BlockTally& tally);

    ItemSpan items_of(const pmt::pmt_t& vector) const override;
    void check_length(size_t items) const override;
    size_t batch() const override
    {
        return cached_batch(d_code) * d_code.k() / (d_byte_mode ? 8 : 1);
    }
    void take(const std::vector<ItemSpan>& packets) override { d_packets = packets; }
    void convert(size_t packet, ConvertedPacket& output) override;
    size_t output_position(size_t item) const override;
    size_t last_output_position(size_t item) const override;
    std::pair<size_t, size_t> longest_packet() const override { return longest_packet_sizes(); }

private:
    BlockTally& d_tally;
    std::vector<ItemSpan> d_packets;
};

class PacketDecoder : public PacketCodec
{
public:
    PacketDecoder(BlockDecoder& decoder, bool byte_mode, int max_bytes);

    ItemSpan items_of(const pmt::pmt_t& vector) const override;
    void check_length(size_t items) const override;
    size_t batch() const override;
    //! Decodes them together, since the codewords of one short packet leave most lanes empty.
    void take(const std::vector<ItemSpan>& packets) override;
    void convert(size_t packet, ConvertedPacket& output) override;
    size_t output_position(size_t item) const override;
    size_t last_output_position(size_t item) const override;
    std::pair<size_t, size_t> longest_packet() const override;

private:
    //! The output item that holds a bit of the decoded messages.
    size_t item_of_bit(size_t bit) const;
    void read_bytes(const uint8_t* bits, size_t codewords, std::vector<uint8_t>& bytes) const;
    ItemSpan joined(const std::vector<ItemSpan>& packets);

    BlockDecoder& d_decoder;
    //! The first codeword of each packet of the batch, and the end of the last.
    std::vector<size_t> d_starts;
    std::vector<float> d_joined;
};

} // namespace gr::reedmuller
