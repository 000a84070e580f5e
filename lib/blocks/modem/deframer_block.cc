// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/hard_bit_watch.h"
#include "blocks/link/receive_clock.h"
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/deframer_c.h>
#include <gnuradio/reedmuller/deframer_f.h>
#include <gnuradio/reedmuller/framer.h>

#include <cmath>
#include <deque>

namespace gr::reedmuller {
namespace {

//! Like the burst receiver, it leaves one value unconsumed, which earns a last call at the end.
template <typename Interface, typename Item>
class DeframerBlock : public Interface
{
public:
    //! `input` is what a Deframer takes after its decoder.
    template <typename... Input>
    DeframerBlock(const Decoder& decoder,
                  double item_rate,
                  const std::string& length_tag_key,
                  const Input&... input)
        : gr::block("reedmuller_deframer",
                    io_signature::make(1, 1, sizeof(Item)),
                    io_signature::make(0, 0, 0)),
          d_deframer(decoder, input...),
          d_framer(decoder.code()),
          d_item_rate(item_rate),
          d_unfit_keys{ pmt::mp(length_tag_key), pmt::mp("rx_time"), pmt::mp("rx_rate"),
                        pmt::mp("rx_freq") }
    {
        if (!std::isfinite(item_rate) || item_rate < 0) {
            refuse(takes_symbols ? "symbol_rate" : "bit_rate",
                   " must be above 0, or 0 if it is not known, not ", item_rate);
        }
        this->message_port_register_out(d_port);
    }

    void set_decoder(const Decoder& decoder) override { d_deframer.set_decoder(decoder); }
    DeframerCounters counters() const override { return d_deframer.counters(); }

    bool start() override
    {
        d_holding = false;
        d_values_before_stream = counters().values - this->nitems_read(0);
        d_clock = {};
        d_recent_tags.clear();
        return true;
    }

    // The values in GNU Radio's buffers are lost now, so no later ones can complete a frame.
    bool stop() override
    {
        publish(d_deframer.flush());
        const DeframerCounters seen = counters();
        if (seen.packets == 0 && seen.bad_crcs > 0) {
            this->d_logger->warn(
                "no packet has arrived, though {} headers did: the signal is too weak, "
                "the phase slips, or the framer's code is not {}",
                seen.bad_crcs, d_framer.code().full_name());
        } else if (seen.packets == 0 && seen.values > 0 && takes_symbols) {
            this->d_logger->warn(
                "no frame was found in {} symbols: check that the constellation, "
                "differential coding and the code are the sender's, that there is one "
                "sample a symbol, and that the modem's loops lock",
                seen.values);
        } else if (seen.packets == 0 && seen.values > 0) {
            this->d_logger->warn(
                "no frame was found in {} values: check the modem's lock, the order of "
                "its bits, bits_per_symbol and the code. For differential coding, which "
                "is the stock modulator's default, or a mapping that is not Gray's, give "
                "the deframer the complex symbols",
                seen.values);
        }
        return true;
    }

    void forecast(int /*output_items*/, gr_vector_int& required) override
    {
        required[0] = input_ends_within(*this, 2) ? 1 : 2;
    }

    int general_work(int /*room*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& /*outputs*/) override
    {
        const int seen = d_holding ? 1 : 0;
        const Item* items = static_cast<const Item*>(inputs[0]) + seen;
        const size_t count = available[0] - seen;
        note_tags(seen, available[0]);
        if constexpr (!takes_symbols) {
            if (d_hard_bits.first_sighting(items, count)) {
                this->d_logger->warn(
                    "the input is all 0 and 1, but the sign carries the bit and 0 is an "
                    "erasure; map hard bits to -1 and 1");
            }
        }
        publish(d_deframer.push(items, count));
        d_holding = !input_ends_within(*this, available[0] + 1);
        if (!d_holding) {
            publish(d_deframer.flush());
        }
        this->consume_each(d_holding ? available[0] - 1 : available[0]);
        return 0;
    }

private:
    static constexpr bool takes_symbols = !std::is_same_v<Item, float>;
    static constexpr size_t most_recent_tags = 4096;

    void note_tags(int from, int to)
    {
        while (d_recent_tags.size() > most_recent_tags) {
            d_recent_tags.pop_front();
        }
        this->get_tags_in_window(d_tags, 0, from, to);
        sort_by_offset(d_tags);
        for (const tag_t& tag : d_tags) {
            d_clock.note(tag);
            if (std::count(d_unfit_keys.begin(), d_unfit_keys.end(), tag.key) == 0) {
                d_recent_tags.push_back(tag);
            }
        }
    }

    void publish(const std::vector<DeframedPacket>& packets)
    {
        for (const DeframedPacket& packet : packets) {
            this->message_port_pub(
                d_port, pmt::cons(metadata_of(packet),
                                  pmt::init_u8vector(packet.payload.size(), packet.payload)));
        }
    }

    pmt::pmt_t metadata_of(const DeframedPacket& packet) const
    {
        const uint64_t start = packet.offset - d_values_before_stream;
        const uint64_t end = start + ceil_div(d_framer.frame_length(packet.payload.size()),
                                              d_deframer.bits_per_item());
        pmt::pmt_t metadata = pmt::make_dict();
        for (auto tag =
                 std::partition_point(d_recent_tags.begin(), d_recent_tags.end(),
                                      [&](const tag_t& each) { return each.offset < start; });
             tag != d_recent_tags.end() && tag->offset < end; ++tag) {
            metadata = pmt::dict_add(metadata, tag->key, tag->value);
        }
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::mp(key), value);
        };
        add("offset", pmt::from_uint64(start));
        add("corrected_bits", pmt::from_long(packet.corrected_bits));
        if (!takes_symbols) {
            add("inverted", pmt::from_bool(packet.inverted));
            add("swapped", pmt::from_bool(packet.swapped));
        }
        const auto position = static_cast<int64_t>(start);
        if (const auto time =
                d_item_rate > 0 ? d_clock.time(position, d_item_rate) : std::nullopt) {
            add("rx_time", *time);
        }
        if (const auto frequency = d_clock.frequency(position)) {
            add("rx_freq", pmt::from_double(*frequency));
        }
        return metadata;
    }

    const pmt::pmt_t d_port = pmt::mp("out");
    Deframer d_deframer;
    //! Only says how long frames are.
    const Framer d_framer;
    const double d_item_rate;
    //! Tags that would say something untrue of the packet, as they stand.
    const std::vector<pmt::pmt_t> d_unfit_keys;

    //! The next input value has been pushed already.
    bool d_holding = false;
    //! The deframer counts on from run to run, while a stream's offsets start again.
    uint64_t d_values_before_stream = 0;
    HardBitWatch d_hard_bits;
    ReceiveClock d_clock;
    std::deque<tag_t> d_recent_tags;
    std::vector<tag_t> d_tags;
};

} // namespace

deframer_f::sptr deframer_f::make(const Decoder& decoder,
                                  int bits_per_symbol,
                                  double bit_rate,
                                  const std::string& length_tag_key)
{
    return gnuradio::make_block_sptr<DeframerBlock<deframer_f, float>>(
        decoder, bit_rate, length_tag_key, bits_per_symbol);
}

deframer_c::sptr deframer_c::make(const Decoder& decoder,
                                  const std::shared_ptr<digital::constellation>& constellation,
                                  bool differential,
                                  double symbol_rate,
                                  const std::string& length_tag_key)
{
    return gnuradio::make_block_sptr<DeframerBlock<deframer_c, gr_complex>>(
        decoder, symbol_rate, length_tag_key, constellation, differential);
}

} // namespace gr::reedmuller
