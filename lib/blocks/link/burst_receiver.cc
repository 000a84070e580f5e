// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/receive_clock.h"
#include "blocks/runtime/scheduler.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/burst_receiver.h>

#include <mutex>

namespace gr::reedmuller {
namespace {

/*
 * The scheduler tells message neighbours that a block is done before it calls stop(), which is
 * too late to publish a last packet. So one sample stays unconsumed until the input has ended,
 * and earns a final call to general_work().
 */
class burst_receiver_impl : public burst_receiver
{
public:
    burst_receiver_impl(const Decoder& decoder, int sps, const ReceiverOptions& options)
        : gr::block("burst_receiver",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0)),
          d_receiver(decoder, sps, options),
          d_sample_rate(options.sample_rate)
    {
        message_port_register_out(d_packet_port);
        message_port_register_out(d_symbol_port);
        message_port_register_out(d_soft_port);
    }

    void set_decoder(const Decoder& decoder) override
    {
        const std::lock_guard lock(d_mutex);
        d_receiver.set_decoder(decoder);
    }

    LinkStatistics statistics() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_receiver.statistics();
    }

    bool start() override
    {
        const std::lock_guard lock(d_mutex);
        d_holding = false;
        const LinkStatistics& seen = d_receiver.statistics();
        d_samples_of_earlier_runs = static_cast<int64_t>(seen.samples);
        d_bursts_of_earlier_runs = seen.packets + seen.crc_failures + seen.header_failures;
        d_clock = {};
        return true;
    }

    // The samples in GNU Radio's buffers are lost now, so no later ones can complete a burst.
    bool stop() override
    {
        const std::lock_guard lock(d_mutex);
        publish(d_receiver.flush());
        const LinkStatistics& seen = d_receiver.statistics();
        if (seen.packets == 0 && seen.samples > 0) {
            const auto rate = d_sample_rate != 1 ? std::optional(d_sample_rate) : std::nullopt;
            d_logger->warn("no packet has arrived: {}", seen.diagnosis(rate));
        }
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = input_ends_within(*this, 2) ? 1 : 2;
    }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star&) override
    {
        const std::lock_guard lock(d_mutex);
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        const int seen = d_holding ? 1 : 0;
        get_tags_in_window(d_tags, 0, seen, available[0]);
        for (const tag_t& tag : d_tags) {
            d_clock.note(tag);
        }
        publish(d_receiver.push(in + seen, available[0] - seen));
        d_holding = !input_ends_within(*this, available[0] + 1);
        if (!d_holding) {
            publish(d_receiver.flush());
        }
        warn_once();
        consume_each(d_holding ? available[0] - 1 : available[0]);
        return 0;
    }

private:
    void publish(const std::vector<ReceivedPacket>& packets)
    {
        for (const ReceivedPacket& packet : packets) {
            const pmt::pmt_t metadata = metadata_of(packet);
            if (is_heard(d_soft_port)) {
                message_port_pub(
                    d_soft_port,
                    pmt::cons(metadata, pmt::init_f32vector(packet.soft.size(), packet.soft)));
            }
            if (!packet.crc_ok) {
                continue;
            }
            message_port_pub(
                d_packet_port,
                pmt::cons(metadata, pmt::init_u8vector(packet.payload.size(), packet.payload)));
            if (is_heard(d_symbol_port)) {
                message_port_pub(d_symbol_port,
                                 pmt::cons(metadata, pmt::init_c32vector(packet.symbols.size(),
                                                                         packet.symbols)));
            }
        }
    }

    bool is_heard(const pmt::pmt_t& port) { return !pmt::is_null(message_subscribers(port)); }

    pmt::pmt_t metadata_of(const ReceivedPacket& packet) const
    {
        pmt::pmt_t metadata = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            // dict_add() would first search all the earlier keys.
            metadata = pmt::acons(pmt::mp(key), value, metadata);
        };
        add("sequence", pmt::from_long(packet.sequence));
        add("stream", pmt::from_long(packet.stream));
        add("last", pmt::from_bool(packet.last));
        const int64_t offset = packet.offset - d_samples_of_earlier_runs;
        add("offset", pmt::from_uint64(std::max<int64_t>(offset, 0)));
        // A decimator leaves an rx_rate tag as it was, so a rate that the user gave wins.
        const double rate =
            d_sample_rate != 1 ? d_sample_rate : d_clock.tagged_rate(offset).value_or(1);
        if (const auto time = d_clock.time(offset, rate)) {
            add("rx_time", *time);
        }
        if (const auto frequency = d_clock.frequency(offset)) {
            add("rx_freq", pmt::from_double(*frequency));
        }
        add("snr_db", pmt::from_double(packet.snr_db));
        add("frequency_offset", pmt::from_double(packet.frequency_offset));
        add("corrected_bits", pmt::from_long(packet.corrected_bits));
        add("iterations", pmt::from_long(packet.iterations));
        add("crc_ok", pmt::from_bool(packet.crc_ok));
        add("swapped_iq", pmt::from_bool(packet.swapped_iq));
        add("burst", pmt::from_uint64(packet.burst - d_bursts_of_earlier_runs));
        add("m", pmt::from_long(packet.m));
        add("r", pmt::from_long(packet.r));
        add("systematic", pmt::from_bool(packet.systematic));
        return metadata;
    }

    static bool shed(const LinkStatistics& counts)
    {
        return counts.shed_bursts + counts.shed_searches > 0;
    }

    void warn_once()
    {
        const LinkStatistics& now = d_receiver.statistics();
        if (now.invalid_samples > 0 && d_warned.invalid_samples == 0) {
            d_logger->warn("the input has NaN, infinite or huge samples; they count as erasures");
        }
        if (now.wrong_code > 0 && d_warned.wrong_code == 0) {
            d_logger->warn("skipped a burst sent with another code, {}", now.wrong_code_name);
        }
        if (now.newer_format > 0 && d_warned.newer_format == 0) {
            d_logger->warn("skipped a burst in a newer packet format; update gr-reedmuller");
        }
        if (now.other_format > 0 && d_warned.other_format == 0) {
            d_logger->warn("skipped a burst, since only one end is set for a weak signal");
        }
        if (shed(now) && !shed(d_warned)) {
            d_logger->warn("fell behind the radio, and now leaves out retries and searches");
        }
        d_warned = now;
    }

    const pmt::pmt_t d_packet_port = pmt::mp("out");
    const pmt::pmt_t d_symbol_port = pmt::mp("symbols");
    const pmt::pmt_t d_soft_port = pmt::mp("soft");
    mutable std::mutex d_mutex;
    PacketReceiver d_receiver;
    const double d_sample_rate;
    //! The next input sample has been pushed already.
    bool d_holding = false;
    //! The receiver counts on from run to run, while a stream's offsets start again.
    int64_t d_samples_of_earlier_runs = 0;
    uint64_t d_bursts_of_earlier_runs = 0;
    ReceiveClock d_clock;
    std::vector<tag_t> d_tags;
    LinkStatistics d_warned;
};

} // namespace

burst_receiver::sptr
burst_receiver::make(const Decoder& decoder, int sps, const ReceiverOptions& options)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(decoder, sps, options);
}

} // namespace gr::reedmuller
