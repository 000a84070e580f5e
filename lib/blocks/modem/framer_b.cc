// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/bit_packing.h"
#include "blocks/modem/fill_pacer.h"
#include "blocks/runtime/packet_output.h"
#include "common/refuse.h"
#include "common/split_mix.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/framer.h>
#include <gnuradio/reedmuller/framer_b.h>

#include <atomic>
#include <deque>
#include <thread>

namespace gr::reedmuller {
namespace {

class FramerBlock : public framer_b
{
public:
    FramerBlock(const Code& code, bool packed_output, bool fill, const std::string& length_tag_key)
        : gr::block("reedmuller_framer", io_signature::make(0, 0, 0), io_signature::make(1, 1, 1)),
          d_framer(code),
          d_bits_per_item(packed_output ? 8 : 1),
          d_fill(fill),
          d_length_key(length_tag_key.empty() ? pmt::PMT_NIL : pmt::mp(length_tag_key)),
          d_output(*this, d_framer.frame_length(d_framer.max_payload()) / d_bits_per_item)
    {
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { accept(message); });
    }

    uint64_t packets() const override { return d_packets; }
    uint64_t dropped() const override { return d_dropped; }

    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        d_output.prepare_run();
        return true;
    }

    bool start() override
    {
        d_pacer = {};
        d_first_item = nitems_written(0);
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
            const pmt::pmt_t& pdu = d_waiting.front();
            queue(d_framer.frame(pmt::u8vector_elements(pmt::cdr(pdu))), pmt::car(pdu));
            d_packets++;
            written = d_output.send(outputs[0], written, room);
        }
        if (written == 0 && d_fill && !finished()) {
            written = send_fill(outputs[0], room);
        }
        return static_cast<int>(written);
    }

private:
    static constexpr size_t fill_word = 64;
    //! Short enough for the default buffers of stock tagged blocks.
    static constexpr size_t most_words_in_a_piece = 16;

    void accept(const pmt::pmt_t& message)
    {
        try {
            if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
                refuse("it must be a pair of metadata and a vector of bytes");
            }
            if (d_waiting.size() == max_waiting) {
                refuse(max_waiting, " PDUs are already waiting; send them more slowly");
            }
            d_output.check_fits(d_framer.frame_length(pmt::length(pmt::cdr(message))) /
                                d_bits_per_item);
            d_waiting.push_back(message);
        } catch (const std::exception& error) {
            d_dropped++;
            d_logger->warn("dropped a PDU: {}", error.what());
        }
    }

    void queue(std::vector<uint8_t> bits, const pmt::pmt_t& metadata)
    {
        const size_t length = bits.size() / d_bits_per_item;
        if (d_bits_per_item > 1) {
            std::vector<uint8_t> bytes(length);
            pack_bytes(bits.data(), length, bytes.data());
            bits = std::move(bytes);
        }
        d_output.push(
            { std::move(bits), packet_tags(metadata, length, d_length_key, alias_pmt()) });
    }

    size_t send_fill(void* output, size_t room)
    {
        const auto per_item = static_cast<double>(d_bits_per_item);
        const double wanted =
            d_pacer.wanted(per_item * static_cast<double>(nitems_written(0) - d_first_item),
                           per_item * items_under_way(*this), FillPacer::Clock::now());
        size_t written = 0;
        for (auto words = static_cast<size_t>(wanted) / fill_word; words > 0 && written < room;) {
            std::vector<uint8_t> bits(std::min(words, most_words_in_a_piece) * fill_word);
            std::generate(bits.begin(), bits.end(), [this] { return d_random() >> 63; });
            words -= bits.size() / fill_word;
            queue(std::move(bits), pmt::PMT_NIL);
            written = d_output.send(output, written, room);
        }
        if (written == 0) {
            std::this_thread::sleep_for(FillPacer::interval);
            call_again_at_once(*this);
        }
        return written;
    }

    const pmt::pmt_t d_port = pmt::mp("in");
    const Framer d_framer;
    const size_t d_bits_per_item;
    const bool d_fill;
    const pmt::pmt_t d_length_key;

    PacketOutput d_output;
    std::deque<pmt::pmt_t> d_waiting;
    FillPacer d_pacer;
    uint64_t d_first_item = 0;
    SplitMix d_random{ 1 };
    std::atomic<uint64_t> d_packets = 0;
    std::atomic<uint64_t> d_dropped = 0;
};

} // namespace

framer_b::sptr
framer_b::make(const Code& code, bool packed_output, bool fill, const std::string& length_tag_key)
{
    return gnuradio::make_block_sptr<FramerBlock>(code, packed_output, fill, length_tag_key);
}

} // namespace gr::reedmuller
