// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/converted_output.h"
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/rate_converter.h>

namespace gr::reedmuller {
namespace {

class rate_converter_impl : public rate_converter
{
public:
    rate_converter_impl(double input_rate, double output_rate, double carrier)
        : gr::block("rate_converter",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_input_rate(input_rate),
          d_output_rate(output_rate),
          d_carrier(carrier)
    {
        d_output.restart(input_rate, output_rate);
        set_tag_propagation_policy(TPP_DONT);
    }

    SampleCounts counts() const override { return d_output.counts(); }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

    bool start() override
    {
        d_output.restart(d_input_rate, d_output_rate);
        d_flushed = false;
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = !d_output.idle() || (!d_flushed && input_ends_within(*this, 1)) ? 0 : 1;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_output.idle() && available[0] > 0) {
            consume_each(take(static_cast<const gr_complex*>(inputs[0]), available[0]));
        } else if (d_output.idle() && input_ends_within(*this, 1)) {
            d_output.flush();
            d_flushed = true;
        }
        return d_output.send(outputs[0], room);
    }

private:
    //! Converts samples that share one offset, and returns how many that was.
    int take(const gr_complex* samples, int available)
    {
        const double step = ConvertedOutput::piece_samples * d_input_rate / d_output_rate;
        auto count = static_cast<size_t>(std::min<double>(available, step));
        for (const tag_t& tag : tags_in_order(count)) {
            const size_t ahead = tag.offset - nitems_read(0);
            if (ahead >= count) {
                break;
            }
            if (tag.key != d_offset_key) {
                continue;
            }
            if (ahead > 0) {
                count = ahead;
            } else {
                d_offset = real_in(tag.value).value_or(d_offset);
            }
        }
        for (const tag_t& tag : tags_in_order(count)) {
            if (tag.key != d_offset_key) {
                d_output.add_tag(tag, tag.offset - nitems_read(0));
            }
        }
        d_piece.assign(samples, samples + count);
        d_output.push(d_piece, d_carrier + d_offset);
        return static_cast<int>(count);
    }

    std::vector<tag_t> tags_in_order(size_t count)
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        sort_by_offset(tags);
        return tags;
    }

    const pmt::pmt_t d_offset_key = pmt::mp("signal_offset");
    const double d_input_rate;
    const double d_output_rate;
    const double d_carrier;
    OutputBuffers d_buffers{ ConvertedOutput::piece_samples };
    ConvertedOutput d_output{ *this };
    link::Samples d_piece;
    double d_offset = 0;
    bool d_flushed = false;
};

} // namespace

rate_converter::sptr rate_converter::make(double input_rate, double output_rate, double carrier)
{
    if (!(input_rate > 0 && output_rate > 0)) {
        refuse("sample rates must be above 0, not ", input_rate, " and ", output_rate);
    }
    if (!(std::abs(carrier) <= input_rate / 2)) {
        refuse("a carrier of ", carrier, " Hz is outside ", input_rate, " samples/s");
    }
    return gnuradio::make_block_sptr<rate_converter_impl>(input_rate, output_rate, carrier);
}

} // namespace gr::reedmuller
