// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/session_block.h"
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "radio/radio_output.h"

#include <gnuradio/io_signature.h>

namespace gr::reedmuller {
namespace {

using Ending = radio::RadioOutput::Ending;

//! Whether a tag such as tx_sob has that key, and does not say no.
bool affirms(const tag_t& tag, const pmt::pmt_t& key)
{
    return tag.key == key && !pmt::is_false(tag.value) && real_in(tag.value) != 0.0;
}

//! The hertz in a tx_freq tag, which may be paired with a channel.
std::optional<double> frequency_in(const pmt::pmt_t& value)
{
    return real_in(pmt::is_pair(value) ? pmt::cdr(value) : value);
}

//! Follows the tags that say where a burst begins and ends.
class BurstMarks
{
public:
    //! Whether the tag belongs on the first sample of a piece.
    bool opens_piece(const tag_t& tag) const
    {
        return tag.key == d_time_key || tag.key == d_length_key || affirms(tag, d_start_key);
    }

    //! Takes a tag that opens a piece, and returns its time in nanoseconds if it has one.
    std::optional<long long> open(const tag_t& tag)
    {
        if (tag.key == d_length_key) {
            d_left = static_cast<uint64_t>(std::clamp(real_in(tag.value).value_or(0), 0.0, 1e18));
        }
        d_started |= tag.key == d_start_key;
        const auto time = tag.key == d_time_key ? nanoseconds_in(tag.value) : std::nullopt;
        d_timed |= time.has_value();
        return time;
    }

    //! So many samples, or fewer if the burst's length ends it sooner.
    size_t limit(size_t count) const
    {
        return d_left > 0 ? std::min<uint64_t>(count, d_left) : count;
    }

    //! Whether the burst's length ends it with the sample that is so far `ahead`.
    bool ends_at(size_t ahead) const { return d_left == ahead + 1; }

    //! Passes a piece, and says where it ends.
    Ending pass(const link::Samples& samples, bool has_end_tag)
    {
        const bool length_is_up = d_left == samples.size();
        d_left -= std::min<uint64_t>(d_left, samples.size());
        if (has_end_tag || length_is_up) {
            const bool asked = has_end_tag || d_timed;
            d_left = 0;
            d_started = d_timed = false;
            return asked ? Ending::end_of_burst : Ending::between_bursts;
        }
        if (d_left > 0 || d_started) {
            return Ending::inside_burst;
        }
        return samples.back() == link::Sample() ? Ending::between_bursts : Ending::unknown;
    }

private:
    pmt::pmt_t d_time_key = pmt::mp("tx_time");
    pmt::pmt_t d_length_key = pmt::mp("packet_len");
    pmt::pmt_t d_start_key = pmt::mp("tx_sob");
    //! The samples that a length tag still promises.
    uint64_t d_left = 0;
    bool d_started = false;
    bool d_timed = false;
};

class radio_sink_impl : public SessionBlock<radio_sink, radio::RadioOutput>
{
public:
    radio_sink_impl(const Radio& radio, double symbol_rate, int sps)
        : gr::block("radio_sink",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 0, 0)),
          SessionBlock(radio, radio::Direction::transmit, symbol_rate, sps)
    {
    }

    void abort() override { close_radio(); }
    uint64_t underflows() const override { return lapses(); }

    bool start() override
    {
        d_marks = {};
        d_next_frequency.reset();
        open_radio();
        return true;
    }

    bool stop() override
    {
        // At the end of the input it takes as long as it needs, until somebody asks for a stop.
        if (ended_by_itself(*this)) {
            session().finish(true);
            while (!has_sent() && !stop_is_requested()) {
            }
        }
        const double began = radio::now();
        session().finish(false);
        bool sent = false;
        while (!(sent = has_sent()) && radio::now() - began < draining_seconds) {
        }
        if (!sent) {
            d_logger->warn("stopped before all that the radio had queued could leave");
        }
        session().close(std::min(closing_seconds, stopping_seconds - (radio::now() - began)));
        return true;
    }

    void forecast(int, gr_vector_int& required) override { required[0] = 1; }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star&) override
    {
        const size_t count = std::min<size_t>(session().room(poll_seconds), available[0]);
        if (radio_is_gone()) {
            return WORK_DONE;
        }
        if (count > 0) {
            radio::RadioOutput::Piece piece =
                next_piece(static_cast<const gr_complex*>(inputs[0]), count);
            consume_each(static_cast<int>(piece.samples.size()));
            session().write(std::move(piece));
        }
        return 0;
    }

private:
    //! A stop waits so long for the queue to leave, and so long in all.
    static constexpr double draining_seconds = 1.5;
    static constexpr double stopping_seconds = 1.75;

    bool has_sent() { return session().wait_until_sent(poll_seconds) || radio_is_gone(); }

    //! Up to `count` samples, with no retuning, and no burst's beginning or end, inside them.
    radio::RadioOutput::Piece next_piece(const gr_complex* samples, size_t count)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        sort_by_offset(d_tags);
        radio::RadioOutput::Piece piece;
        size_t end_tag_after = SIZE_MAX;
        for (const tag_t& tag : d_tags) {
            const size_t ahead = tag.offset - nitems_read(0);
            if (affirms(tag, d_end_key)) {
                end_tag_after = std::min(end_tag_after, ahead + 1);
            } else if (d_marks.opens_piece(tag) && ahead > 0) {
                count = std::min(count, ahead);
            } else if (d_marks.opens_piece(tag)) {
                const auto time = d_marks.open(tag);
                piece.time_ns = time ? time : piece.time_ns;
            }
        }
        count = d_marks.limit(std::min(count, end_tag_after));
        piece.frequency = std::exchange(d_next_frequency, std::nullopt);
        for (const tag_t& tag : d_tags) {
            const size_t ahead = tag.offset - nitems_read(0);
            if (!is_retune_key(tag.key) || ahead >= count) {
                continue;
            }
            // A value that is no number is refused like any other that the device lacks.
            const double frequency = frequency_in(tag.value).value_or(-1);
            if (ahead + 1 == end_tag_after || d_marks.ends_at(ahead)) {
                d_next_frequency = frequency;
            } else if (ahead > 0) {
                count = ahead;
            } else {
                piece.frequency = frequency;
            }
        }
        piece.samples.assign(samples, samples + count);
        piece.ending = d_marks.pass(piece.samples, count == end_tag_after);
        return piece;
    }

    const pmt::pmt_t d_end_key = pmt::mp("tx_eob");
    BurstMarks d_marks;
    //! From a tag on the last sample of the burst before.
    std::optional<double> d_next_frequency;
    std::vector<tag_t> d_tags;
};

} // namespace

radio_sink::sptr radio_sink::make(const Radio& radio, double symbol_rate, int sps)
{
    return gnuradio::make_block_sptr<radio_sink_impl>(radio, symbol_rate, sps);
}

} // namespace gr::reedmuller
