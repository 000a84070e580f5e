// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/converted_output.h"

#include "blocks/runtime/scheduler.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {

void ConvertedOutput::restart(double input_rate, double output_rate)
{
    d_resampler.emplace(output_rate / input_rate);
    d_input_rate = input_rate;
    d_output_rate = output_rate;
    d_mixer = {};
    d_ready.clear();
    d_tags.clear();
    d_sent = d_written = 0;
}

double ConvertedOutput::next_position() const
{
    return static_cast<double>(d_written + d_ready.size() - d_sent) + d_resampler->owed();
}

void ConvertedOutput::add_tag(tag_t tag, size_t ahead)
{
    const double position = next_position() + ahead * d_output_rate / d_input_rate;
    tag.offset = std::max<int64_t>(std::llround(position), d_written);
    d_tags.push_back(std::move(tag));
}

double ConvertedOutput::tag_lateness() const
{
    return (std::round(next_position()) - next_position()) / d_output_rate;
}

void ConvertedOutput::push(link::Samples& samples, double offset)
{
    {
        const std::lock_guard lock(d_counts_mutex);
        if (d_input_rate == d_output_rate && offset == 0) {
            // A receiver sees these as they are, and counts their faults itself.
            d_counts.samples += samples.size();
        } else {
            radio::inspect(samples, d_counts);
        }
    }
    d_mixer.shift(samples.data(), samples.size(), -offset / d_input_rate);
    d_resampler->push(samples.data(), samples.size(), d_ready);
}

int ConvertedOutput::send(void* output, int room)
{
    const size_t count = std::min<size_t>(room, d_ready.size() - d_sent);
    std::copy_n(d_ready.data() + d_sent, count, static_cast<gr_complex*>(output));
    d_sent += count;
    d_written += count;
    for (; !d_tags.empty() && d_tags.front().offset < d_written; d_tags.pop_front()) {
        add_output_tag(d_block, d_tags.front());
    }
    if (idle()) {
        d_ready.clear();
        d_sent = 0;
    }
    return static_cast<int>(count);
}

SampleCounts ConvertedOutput::counts() const
{
    const std::lock_guard lock(d_counts_mutex);
    return d_counts;
}

} // namespace gr::reedmuller
