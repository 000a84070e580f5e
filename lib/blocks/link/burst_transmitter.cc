// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/modem/backlog.h"
#include "blocks/modem/fill_pacer.h"
#include "blocks/runtime/packet_output.h"
#include "common/refuse.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/burst_transmitter.h>

#include <algorithm>
#include <atomic>
#include <deque>

namespace gr::reedmuller {
namespace {

long number_in(const pmt::pmt_t& metadata, const char* key, long otherwise, long most)
{
    const pmt::pmt_t value = pmt::dict_ref(metadata, pmt::mp(key), pmt::from_long(otherwise));
    if (!pmt::is_integer(value) && !pmt::is_uint64(value)) {
        refuse(key, " must be a whole number, not ", pmt::write_string(value));
    }
    const long number =
        pmt::is_integer(value) ? pmt::to_long(value) : static_cast<long>(pmt::to_uint64(value));
    require_range(key, number, 0, most);
    return number;
}

class burst_transmitter_impl : public burst_transmitter
{
public:
    burst_transmitter_impl(const std::string& name,
                           std::shared_ptr<PacketSource> source,
                           PacketTransmitter transmitter,
                           size_t gap,
                           size_t pause,
                           size_t lead_in,
                           bool continuous,
                           const std::string& length_tag_key)
        : gr::block(
              name, io_signature::make(0, 0, 0), io_signature::make(1, 1, sizeof(gr_complex))),
          d_source(std::move(source)),
          d_transmitter(std::move(transmitter)),
          d_gap_samples(gap * d_transmitter.sps()),
          d_pause_samples(pause * d_transmitter.sps()),
          d_fading_samples(fading_symbols * d_transmitter.sps()),
          d_lead_in(d_transmitter.filler(lead_in)),
          d_continuous(continuous),
          d_length_key(length_tag_key.empty() ? pmt::PMT_NIL : pmt::mp(length_tag_key)),
          // Idle zeros carry no length tag, so no tagged block can follow.
          d_output(*this, continuous ? 0 : most_samples(d_transmitter.max_payload())),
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
        // Bursts that a stop left unread are sent first, and then the stream had not ended.
        const bool all_was_read = d_output.idle() && d_waiting.empty();
        if (d_runs.is_new_run(*this) && d_outlook == Outlook::ended && all_was_read) {
            d_source->rewind();
            d_outlook = Outlook::more;
        }
        d_in_spell = false;
        d_pacer.restart(*this);
        d_backlog.restart();
        return true;
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        // A PDU that came just ahead of "done" may not have reached the handler yet.
        while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
            accept(message);
        }
        size_t written = d_output.send(outputs[0], 0, room);
        while (written < static_cast<size_t>(room) && has_request()) {
            d_output.push(burst_of(d_waiting.front()));
            d_waiting.pop_front();
            d_packets++;
            d_has_paused = false;
            d_in_spell = true;
            written = d_output.send(outputs[0], written, room);
        }
        const bool ran_dry = written < static_cast<size_t>(room);
        d_in_spell &= !ran_dry;
        const bool source_waits = ran_dry && d_outlook == Outlook::more;
        if (source_waits && d_pause_samples > 0 && !d_has_paused) {
            d_output.push({ {}, {}, d_pause_samples, d_pause_samples });
            d_has_paused = true;
            written = d_output.send(outputs[0], written, room);
        }
        const bool packets_are_leaving = d_backlog.report_departures();
        if (written > 0) {
            return static_cast<int>(written);
        }
        if (d_outlook == Outlook::ended || finished()) {
            d_backlog.report_all();
            return WORK_DONE;
        }
        if (const size_t zeros = d_continuous ? std::min<size_t>(d_pacer.wanted(*this), room) : 0) {
            std::fill_n(static_cast<gr_complex*>(outputs[0]), zeros, gr_complex());
            return static_cast<int>(zeros);
        }
        if (d_outlook == Outlook::more && !d_continuous) {
            call_again_at_once(*this);
        } else if (d_continuous || packets_are_leaving) {
            call_again_soon(*this);
        }
        return 0;
    }

private:
    using Outlook = PacketSource::Outlook;

    //! A burst ends in at least so many symbols of its last pulses' tails.
    static constexpr size_t fading_symbols = 4;

    struct Request {
        Packet packet;
        pmt::pmt_t metadata;
        std::function<void(uint64_t)> when_read = nullptr;
    };

    size_t most_samples(size_t payload_bytes) const
    {
        return d_lead_in.size() + d_transmitter.burst_length(payload_bytes) + d_gap_samples;
    }

    //! Whether a packet waits, once the source has been asked.
    bool has_request()
    {
        if (d_waiting.empty() && d_outlook == Outlook::more) {
            std::vector<Packet> packets;
            d_outlook = d_source->next(packets);
            for (Packet& packet : packets) {
                unless_refused([&] { enqueue({ std::move(packet), pmt::PMT_NIL }); });
            }
        }
        return !d_waiting.empty();
    }

    void accept(const pmt::pmt_t& message)
    {
        unless_refused([&] {
            if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
                refuse("it must be a pair of metadata and a vector of bytes");
            }
            if (d_source) {
                d_source->accept(pmt::u8vector_elements(pmt::cdr(message)));
                d_outlook = Outlook::more;
            } else {
                enqueue(request_from(message));
            }
        });
    }

    template <typename Step>
    void unless_refused(const Step& step)
    {
        try {
            step();
        } catch (const std::exception& error) {
            d_dropped++;
            d_logger->warn("dropped a PDU: {}", error.what());
        }
    }

    void enqueue(Request request)
    {
        require_range("sequence", request.packet.sequence, 0, Packet::max_sequence);
        require_range("stream", request.packet.stream, 0, Packet::max_stream);
        d_next_sequence = (request.packet.sequence + 1) & Packet::max_sequence;
        // Having used its number, the packet shows as lost at the receiver.
        if (d_waiting.size() == max_waiting) {
            refuse(max_waiting, " PDUs are already waiting; send them more slowly");
        }
        d_output.check_fits(most_samples(request.packet.payload.size()));
        const std::vector<uint8_t>& payload = request.packet.payload;
        request.when_read =
            d_backlog.add(pmt::cons(request.metadata, pmt::init_u8vector(payload.size(), payload)));
        d_waiting.push_back(std::move(request));
    }

    Request request_from(const pmt::pmt_t& message) const
    {
        // Refuses a payload that is too long, before it is copied.
        d_transmitter.burst_length(pmt::length(pmt::cdr(message)));
        const pmt::pmt_t metadata =
            pmt::is_dict(pmt::car(message)) ? pmt::car(message) : pmt::make_dict();
        Packet packet;
        packet.payload = pmt::u8vector_elements(pmt::cdr(message));
        packet.sequence = number_in(metadata, "sequence", d_next_sequence, Packet::max_sequence);
        packet.stream = static_cast<int>(number_in(metadata, "stream", 0, Packet::max_stream));
        const pmt::pmt_t last = pmt::dict_ref(metadata, pmt::mp("last"), pmt::PMT_F);
        if (!pmt::is_bool(last)) {
            refuse("last must be true or false, not ", pmt::write_string(last));
        }
        packet.last = pmt::to_bool(last);
        return { std::move(packet), metadata };
    }

    OutgoingPacket burst_of(const Request& request) const
    {
        std::vector<gr_complex> samples = d_transmitter.modulate(request.packet);
        // It is part of the burst, so that a radio does not key off between the two.
        if (!d_in_spell) {
            samples.insert(samples.begin(), d_lead_in.begin(), d_lead_in.end());
        }
        const size_t length = samples.size() + d_gap_samples;
        const auto* bytes = reinterpret_cast<const uint8_t*>(samples.data());
        return { { bytes, bytes + samples.size() * sizeof(gr_complex) },
                 packet_tags(request.metadata, length, d_length_key, alias_pmt()),
                 d_gap_samples + d_fading_samples,
                 d_gap_samples,
                 request.when_read };
    }

    const pmt::pmt_t d_port = pmt::mp("in");
    const std::shared_ptr<PacketSource> d_source;
    const PacketTransmitter d_transmitter;
    const size_t d_gap_samples;
    const size_t d_pause_samples;
    const size_t d_fading_samples;
    const std::vector<gr_complex> d_lead_in;
    const bool d_continuous;
    const pmt::pmt_t d_length_key;

    RunWatch d_runs;
    PacketOutput d_output;
    Backlog d_backlog;
    FillPacer d_pacer;
    std::deque<Request> d_waiting;
    Outlook d_outlook = d_source ? Outlook::more : Outlook::idle;
    bool d_has_paused = false;
    //! No wait has come since the latest burst.
    bool d_in_spell = false;
    uint32_t d_next_sequence = 0;
    std::atomic<uint64_t> d_packets = 0;
    std::atomic<uint64_t> d_dropped = 0;
};

} // namespace

burst_transmitter::sptr burst_transmitter::make(const Code& code,
                                                int sps,
                                                const std::string& modulation,
                                                float amplitude,
                                                int gap,
                                                bool continuous,
                                                const std::string& length_tag_key,
                                                bool weak_signal)
{
    require_range("gap", gap, 0, max_gap);
    return gnuradio::make_block_sptr<burst_transmitter_impl>(
        "burst_transmitter", nullptr,
        PacketTransmitter(code, sps, modulation, amplitude, weak_signal), gap, 0, 0, continuous,
        length_tag_key);
}

burst_transmitter::sptr burst_transmitter::make_with_source(std::shared_ptr<PacketSource> source,
                                                            const PacketTransmitter& transmitter,
                                                            int gap,
                                                            bool continuous,
                                                            const std::string& name,
                                                            int pause,
                                                            int lead_in)
{
    require_range("gap", gap, 0, max_gap);
    require_range("pause", pause, 0, max_gap);
    require_range("lead_in", lead_in, 0, max_gap);
    return gnuradio::make_block_sptr<burst_transmitter_impl>(
        name, std::move(source), transmitter, gap, pause, lead_in, continuous, "packet_len");
}

} // namespace gr::reedmuller
