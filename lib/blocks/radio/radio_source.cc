// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/converted_output.h"
#include "blocks/radio/session_block.h"
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "radio/radio_input.h"

#include <gnuradio/io_signature.h>

namespace gr::reedmuller {
namespace {

class radio_source_impl : public SessionBlock<radio_source, radio::RadioInput>
{
public:
    radio_source_impl(const Radio& radio, double symbol_rate, int sps)
        : gr::block("radio_source",
                    io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          SessionBlock(radio, radio::Direction::receive, symbol_rate, sps)
    {
    }

    void finish() override { close_radio(); }
    uint64_t overflows() const override { return lapses(); }
    SampleCounts counts() const override { return d_output.counts(); }

    bool check_topology(int inputs, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return SessionBlock::check_topology(inputs, outputs);
    }

    bool start() override
    {
        d_output.restart(1, 1);
        d_heard = d_ended = false;
        open_radio();
        return true;
    }

    bool stop() override
    {
        session().close(closing_seconds);
        session().discard_backlog();
        return true;
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        if (d_output.idle() && !d_ended) {
            // Asked first, so that no piece can come between an empty read and the end.
            const bool gone = radio_is_gone();
            if (auto piece = session().read(poll_seconds)) {
                convert(*piece);
            } else if (gone) {
                d_output.flush();
                d_ended = true;
            }
        }
        if (d_output.idle()) {
            call_again_at_once(*this);
            return d_ended ? WORK_DONE : 0;
        }
        return d_output.send(outputs[0], room);
    }

private:
    void convert(radio::RadioInput::Piece& piece)
    {
        // The device's rate is known only now.
        if (!std::exchange(d_heard, true)) {
            const radio::Tuning tuning = session().tuning().value_or(radio::Tuning());
            d_output.restart(tuning.true_rate(), d_link.rate);
        }
        if (piece.after_break) {
            tag("rx_freq", pmt::from_double(piece.frequency));
            tag("rx_rate", pmt::from_double(d_link.rate));
            if (piece.time_ns) {
                tag("rx_time",
                    time_value(*piece.time_ns + std::llround(1e9 * d_output.tag_lateness())));
            }
        }
        d_output.push(piece.samples, -piece.offset);
    }

    void tag(const char* key, const pmt::pmt_t& value)
    {
        d_output.add_tag(make_tag(0, pmt::mp(key), value, alias_pmt()));
    }

    OutputBuffers d_buffers{ ConvertedOutput::piece_samples };
    ConvertedOutput d_output{ *this };
    bool d_heard = false;
    bool d_ended = false;
};

} // namespace

radio_source::sptr radio_source::make(const Radio& radio, double symbol_rate, int sps)
{
    return gnuradio::make_block_sptr<radio_source_impl>(radio, symbol_rate, sps);
}

} // namespace gr::reedmuller
