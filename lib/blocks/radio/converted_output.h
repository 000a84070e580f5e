// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/conversion.h"

#include <gnuradio/block.h>

#include <deque>
#include <mutex>
#include <optional>

namespace gr::reedmuller {

//! Centres a signal, changes its rate, and writes it to a block's output 0 with its tags in place.
class ConvertedOutput
{
public:
    //! The samples that a buffer beside it should hold, for few calls at a radio's rate.
    static constexpr size_t piece_samples = 1 << 15;

    explicit ConvertedOutput(gr::block& block) : d_block(block) {}

    //! Begins a new stream, with rates in samples a second. Only the counts are kept.
    void restart(double input_rate, double output_rate);

    //! Puts a tag on the output that stands for the next input sample, or `ahead` samples on.
    void add_tag(tag_t tag, size_t ahead = 0);
    //! The seconds by which that output comes after the next input sample: under half a sample.
    double tag_lateness() const;

    //! Converts samples whose signal is `offset` hertz above their centre, and spoils them.
    void push(link::Samples& samples, double offset);
    //! Converts what is still inside the filter.
    void flush() { d_resampler->flush(d_ready); }

    bool idle() const { return d_sent == d_ready.size(); }
    //! Writes what is ready, up to `room` samples, and returns how many that was.
    int send(void* output, int room);

    //! This one may be called from any thread.
    SampleCounts counts() const;

private:
    //! Where the next input sample falls in the output stream.
    double next_position() const;

    gr::block& d_block;
    double d_input_rate = 1;
    double d_output_rate = 1;
    radio::Mixer d_mixer;
    std::optional<radio::Resampler> d_resampler;
    //! Converted samples, of which the first d_sent have been written.
    link::Samples d_ready;
    size_t d_sent = 0;
    uint64_t d_written = 0;
    std::deque<tag_t> d_tags;
    mutable std::mutex d_counts_mutex;
    SampleCounts d_counts;
};

} // namespace gr::reedmuller
