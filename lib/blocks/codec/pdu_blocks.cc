// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/packet_codec.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/decoder_pdu.h>
#include <gnuradio/reedmuller/encoder_pdu.h>

namespace gr::reedmuller {
namespace {

//! Runs a PacketCodec on each PDU.
class PduBlock : virtual public gr::block
{
protected:
    PduBlock(std::unique_ptr<PacketCodec> codec, BlockTally& tally)
        : d_codec(std::move(codec)), d_pdu_tally(tally)
    {
        message_port_register_in(d_in);
        message_port_register_out(d_out);
        set_msg_handler(d_in, [this](const pmt::pmt_t& message) { handle(message); });
        // The scheduler can deliver "done" ahead of PDUs that were sent before it.
        set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t& command) {
            while (const pmt::pmt_t message = delete_head_nowait(d_in)) {
                handle(message);
            }
            system_handler(command);
        });
    }

private:
    //! Converts this PDU together with any that wait behind it.
    void handle(pmt::pmt_t message)
    {
        // A flowgraph cannot stop while a block takes messages.
        constexpr size_t most_pdus = 1024;
        const size_t most_items = d_codec->batch();
        std::vector<pmt::pmt_t> pdus;
        std::vector<ItemSpan> packets;
        for (size_t items = 0, seen = 1; message; seen++) {
            unless_bad([&] {
                packets.push_back(checked_items(message));
                pdus.push_back(message);
                items += packets.back().count;
            });
            message = items < most_items && seen < most_pdus ? delete_head_nowait(d_in) : nullptr;
        }
        if (!packets.empty()) {
            d_codec->take(packets);
        }
        for (size_t i = 0; i < packets.size(); i++) {
            unless_bad([&] { publish(i, pmt::car(pdus[i])); });
        }
    }

    template <typename Step>
    void unless_bad(const Step& step)
    {
        try {
            step();
        } catch (const std::exception& error) {
            d_logger->warn("dropped a PDU: {}", error.what());
            d_pdu_tally.add(&BlockCounters::dropped_packets);
        }
    }

    ItemSpan checked_items(const pmt::pmt_t& message) const
    {
        if (!pmt::is_pdu(message)) {
            refuse("the message is no pair of a metadata dictionary and a vector");
        }
        const ItemSpan items = d_codec->items_of(pmt::cdr(message));
        d_codec->check_length(items.count);
        return items;
    }

    void publish(size_t packet, pmt::pmt_t metadata)
    {
        d_codec->convert(packet, d_packet);
        if (d_packet.withheld) {
            d_pdu_tally.add(&BlockCounters::dropped_packets);
            return;
        }
        for (const auto& [key, value] : d_packet.metadata) {
            metadata = pmt::dict_add(metadata, key, value);
        }
        d_pdu_tally.add(&BlockCounters::packets);
        message_port_pub(
            d_out, pmt::cons(metadata, pmt::init_u8vector(d_packet.items.size(), d_packet.items)));
    }

    const pmt::pmt_t d_in = pmt::intern("in");
    const pmt::pmt_t d_out = pmt::intern("out");
    const std::unique_ptr<PacketCodec> d_codec;
    BlockTally& d_pdu_tally;
    ConvertedPacket d_packet;
};

io_signature::sptr no_streams() { return io_signature::make(0, 0, 0); }

class PduEncoder : public encoder_pdu, public PduBlock
{
public:
    PduEncoder(const Code& code, bool byte_mode, int max_bytes)
        : gr::block("reedmuller_encoder_pdu", no_streams(), no_streams()),
          PduBlock(std::make_unique<PacketEncoder>(code, byte_mode, max_bytes, tally()), tally())
    {
    }
};

class PduDecoder : public decoder_pdu, public PduBlock
{
public:
    PduDecoder(const Decoder& decoder, bool byte_mode, int max_bytes, const ConfidenceRule& rule)
        : gr::block("reedmuller_decoder_pdu", no_streams(), no_streams()),
          decoder_pdu(decoder, rule),
          PduBlock(std::make_unique<PacketDecoder>(block_decoder(), byte_mode, max_bytes), tally())
    {
    }
};

} // namespace

encoder_pdu::sptr encoder_pdu::make(const Code& code, bool byte_mode, int max_bytes)
{
    return gnuradio::make_block_sptr<PduEncoder>(code, byte_mode, max_bytes);
}

decoder_pdu::sptr
decoder_pdu::make(const Decoder& decoder, bool byte_mode, int max_bytes, const ConfidenceRule& rule)
{
    return gnuradio::make_block_sptr<PduDecoder>(decoder, byte_mode, max_bytes, rule);
}

} // namespace gr::reedmuller
