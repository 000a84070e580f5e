// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/hard_bit_watch.h"
#include "blocks/link/receive_clock.h"
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/deframer_f.h>
#include <gnuradio/reedmuller/framer.h>

#include <cmath>
#include <deque>

namespace gr::reedmuller {
namespace {

//! Like the burst receiver, it leaves one value unconsumed, which earns a last call at the end.
class DeframerBlock : public deframer_f
{
public:
    DeframerBlock(const Decoder& decoder,
                  int bits_per_symbol,
                  double bit_rate,
                  const std::string& length_tag_key)
        : gr::block("reedmuller_deframer",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(0, 0, 0)),
          d_deframer(decoder, bits_per_symbol),
          d_framer(decoder.code()),
          d_bit_rate(bit_rate),
          d_unfit_keys{ pmt::mp(length_tag_key), pmt::mp("rx_time"), pmt::mp("rx_rate"),
                        pmt::mp("rx_freq") }
    {
        message_port_register_out(d_port);
    }

    void set_decoder(const Decoder& decoder) override { d_deframer.set_decoder(decoder); }
    DeframerCounters counters() const override { return d_deframer.counters(); }

    bool start() override
    {
        d_holding = false;
        d_values_before_stream = counters().values - nitems_read(0);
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
            d_logger->warn("no packet has arrived, though {} headers did: the signal is too weak, "
                           "the constellation is turned, or the framer's code is not {}",
                           seen.bad_crcs, d_framer.code().full_name());
        } else if (seen.packets == 0 && seen.values > 0) {
            d_logger->warn("no frame was found in {} values: check the modem's lock, the order of "
                           "its bits, bits_per_symbol and the code",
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
        const float* soft = static_cast<const float*>(inputs[0]) + seen;
        const size_t count = available[0] - seen;
        note_tags(seen, available[0]);
        if (d_hard_bits.first_sighting(soft, count)) {
            d_logger->warn("the input is all 0 and 1, but the sign carries the bit and 0 is an "
                           "erasure; map hard bits to -1 and 1");
        }
        publish(d_deframer.push(soft, count));
        d_holding = !input_ends_within(*this, available[0] + 1);
        if (!d_holding) {
            publish(d_deframer.flush());
        }
        consume_each(d_holding ? available[0] - 1 : available[0]);
        return 0;
    }

private:
    static constexpr size_t most_recent_tags = 4096;

    void note_tags(int from, int to)
    {
        while (d_recent_tags.size() > most_recent_tags) {
            d_recent_tags.pop_front();
        }
        get_tags_in_window(d_tags, 0, from, to);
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
            message_port_pub(d_port,
                             pmt::cons(metadata_of(packet),
                                       pmt::init_u8vector(packet.payload.size(), packet.payload)));
        }
    }

    pmt::pmt_t metadata_of(const DeframedPacket& packet) const
    {
        const uint64_t start = packet.offset - d_values_before_stream;
        const uint64_t end = start + d_framer.frame_length(packet.payload.size());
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
        add("inverted", pmt::from_bool(packet.inverted));
        add("swapped", pmt::from_bool(packet.swapped));
        const auto position = static_cast<int64_t>(start);
        if (const auto time = d_bit_rate > 0 ? d_clock.time(position, d_bit_rate) : std::nullopt) {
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
    const double d_bit_rate;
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
    if (!std::isfinite(bit_rate) || bit_rate < 0) {
        refuse("bit_rate must be above 0, or 0 if it is not known, not ", bit_rate);
    }
    return gnuradio::make_block_sptr<DeframerBlock>(decoder, bits_per_symbol, bit_rate,
                                                    length_tag_key);
}

} // namespace gr::reedmuller
