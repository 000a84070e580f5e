// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/bit_packing.h"
#include "blocks/modem/backlog.h"
#include "blocks/modem/fill_pacer.h"
#include "blocks/runtime/packet_output.h"
#include "common/bits.h"
#include "common/refuse.h"
#include "common/split_mix.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/framer.h>
#include <gnuradio/reedmuller/framer_b.h>

#include <atomic>
#include <deque>

namespace gr::reedmuller {
namespace {

class FramerBlock : public framer_b
{
public:
    FramerBlock(const Code& code,
                bool packed_output,
                bool fill,
                const std::string& length_tag_key,
                size_t lead_in,
                size_t tail)
        : gr::block("reedmuller_framer", io_signature::make(0, 0, 0), io_signature::make(1, 1, 1)),
          d_framer(code),
          d_bits_per_item(packed_output ? 8 : 1),
          d_fill(fill),
          d_lead_in(fill ? 0 : 8 * ceil_div(lead_in, 8)),
          d_tail(fill ? 0 : 8 * ceil_div(tail, 8)),
          d_length_key(length_tag_key.empty() ? pmt::PMT_NIL : pmt::mp(length_tag_key)),
          d_output(*this, items_for(d_framer.max_payload())),
          d_backlog(*this, d_logger)
    {
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { accept(message); });
    }

    uint64_t packets() const override { return d_packets; }
    size_t waiting() const override { return d_backlog.size(); }
    uint64_t dropped() const override { return d_dropped; }

    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        d_output.prepare_run();
        return true;
    }

    bool start() override
    {
        d_pacer.restart(*this);
        d_backlog.restart();
        return true;
    }

    int general_work(int room,
                     gr_vector_int& /*available*/,
                     gr_vector_const_void_star& /*inputs*/,
                     gr_vector_void_star& outputs) override
    {
        // A PDU that came just ahead of "done" may not have reached the handler yet.
        while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
            accept(message);
        }
        size_t written = d_output.send(outputs[0], 0, room);
        for (; written < static_cast<size_t>(room) && !d_waiting.empty(); d_waiting.pop_front()) {
            d_output.push(packet_for(d_waiting.front()));
            d_packets++;
            written = d_output.send(outputs[0], written, room);
        }
        const bool packets_are_leaving = d_backlog.report_departures();
        if (written == 0 && finished()) {
            d_backlog.report_all();
            return WORK_DONE;
        }
        if (written == 0 && d_fill) {
            written = send_fill(outputs[0], room);
        }
        if (written == 0 && (d_fill || packets_are_leaving)) {
            call_again_soon(*this);
        }
        return static_cast<int>(written);
    }

private:
    static constexpr size_t fill_word = 64;
    //! Short enough for the default buffers of stock tagged blocks.
    static constexpr size_t most_words_in_a_piece = 16;

    struct Request {
        pmt::pmt_t pdu;
        std::function<void(uint64_t)> when_read;
    };

    size_t items_for(size_t payload_bytes) const
    {
        return (d_lead_in + d_framer.frame_length(payload_bytes) + d_tail) / d_bits_per_item;
    }

    void accept(const pmt::pmt_t& message)
    {
        try {
            if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
                refuse("it must be a pair of metadata and a vector of bytes");
            }
            if (d_waiting.size() == max_waiting) {
                refuse(max_waiting, " PDUs are already waiting; send them more slowly");
            }
            d_output.check_fits(items_for(pmt::length(pmt::cdr(message))));
            d_waiting.push_back({ message, d_backlog.add(message) });
        } catch (const std::exception& error) {
            d_dropped++;
            d_logger->warn("dropped a PDU: {}", error.what());
        }
    }

    std::vector<uint8_t> random_bits(size_t count)
    {
        std::vector<uint8_t> bits(count);
        std::generate(bits.begin(), bits.end(), [this] { return d_random() >> 63; });
        return bits;
    }

    OutgoingPacket packet_of(std::vector<uint8_t> bits, const pmt::pmt_t& metadata)
    {
        const size_t length = bits.size() / d_bits_per_item;
        if (d_bits_per_item > 1) {
            std::vector<uint8_t> bytes(length);
            pack_bytes(bits.data(), length, bytes.data());
            bits = std::move(bytes);
        }
        return { std::move(bits), packet_tags(metadata, length, d_length_key, alias_pmt()) };
    }

    //! Whether a tag is for the blocks that handle the burst, and not for the receiver.
    bool marks_burst(const tag_t& tag) const
    {
        const std::string key = pmt::symbol_to_string(tag.key);
        return tag.key == d_length_key || key.rfind("tx_", 0) == 0 || key == "sob" ||
               key == "burst_start";
    }

    OutgoingPacket packet_for(const Request& request)
    {
        const std::vector<uint8_t> frame =
            d_framer.frame(pmt::u8vector_elements(pmt::cdr(request.pdu)));
        std::vector<uint8_t> bits = d_margins;
        bits.insert(bits.begin() + static_cast<ptrdiff_t>(d_lead_in), frame.begin(), frame.end());
        OutgoingPacket packet = packet_of(std::move(bits), pmt::car(request.pdu));
        for (tag_t& tag : packet.tags) {
            if (tag.offset == 0 && !marks_burst(tag)) {
                tag.offset = d_lead_in / d_bits_per_item;
            }
        }
        packet.spare_items = d_tail / d_bits_per_item;
        packet.when_read = request.when_read;
        return packet;
    }

    size_t send_fill(void* output, size_t room)
    {
        size_t words = d_pacer.wanted(*this, d_bits_per_item) * d_bits_per_item / fill_word;
        size_t written = 0;
        while (words > 0 && written < room) {
            const size_t piece = std::min(words, most_words_in_a_piece);
            words -= piece;
            d_output.push(packet_of(random_bits(piece * fill_word), pmt::PMT_NIL));
            written = d_output.send(output, written, room);
        }
        return written;
    }

    const pmt::pmt_t d_port = pmt::mp("in");
    const Framer d_framer;
    const size_t d_bits_per_item;
    const bool d_fill;
    //! In bits.
    const size_t d_lead_in;
    const size_t d_tail;
    const pmt::pmt_t d_length_key;

    PacketOutput d_output;
    Backlog d_backlog;
    std::deque<Request> d_waiting;
    FillPacer d_pacer;
    SplitMix d_random{ 1 };
    //! The lead-in and then the tail.
    const std::vector<uint8_t> d_margins = random_bits(d_lead_in + d_tail);
    std::atomic<uint64_t> d_packets = 0;
    std::atomic<uint64_t> d_dropped = 0;
};

} // namespace

framer_b::sptr framer_b::make(const Code& code,
                              bool packed_output,
                              bool fill,
                              const std::string& length_tag_key,
                              int lead_in,
                              int tail)
{
    require_range("lead_in", lead_in, 0, max_margin);
    require_range("tail", tail, 0, max_margin);
    return gnuradio::make_block_sptr<FramerBlock>(code, packed_output, fill, length_tag_key,
                                                  lead_in, tail);
}

} // namespace gr::reedmuller
