// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <cstdint>
#include <deque>
#include <optional>

namespace gr::reedmuller {

//! Follows a radio's rx_time, rx_rate and rx_freq tags, to say when and where a sample was heard.
class ReceiveClock
{
public:
    //! Takes the stream's tags in order. Others, and malformed ones, are passed over.
    void note(const tag_t& tag);

    //! The rx_rate in force at a sample.
    std::optional<double> tagged_rate(int64_t sample) const;
    //! The rx_freq in force at a sample.
    std::optional<double> frequency(int64_t sample) const;
    //! A sample's time in the form of an rx_time tag: whole seconds and a fraction.
    std::optional<pmt::pmt_t> time(int64_t sample, double sample_rate) const;

private:
    std::deque<tag_t> d_times;
    std::deque<tag_t> d_rates;
    std::deque<tag_t> d_frequencies;
};

} // namespace gr::reedmuller
