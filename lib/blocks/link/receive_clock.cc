// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/receive_clock.h"

#include "blocks/runtime/radio_tags.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! A packet comes out after its last sample, so tags are kept for the longest burst and more.
constexpr size_t remembered_tags = 4096;

void remember(std::deque<tag_t>& tags, const tag_t& tag)
{
    tags.push_back(tag);
    if (tags.size() > remembered_tags) {
        tags.pop_front();
    }
}

//! The latest tag up to a sample, or else the first after it.
const tag_t* in_force(const std::deque<tag_t>& tags, int64_t sample)
{
    if (tags.empty()) {
        return nullptr;
    }
    const auto found = std::find_if(tags.rbegin(), tags.rend(), [sample](const tag_t& tag) {
        return static_cast<int64_t>(tag.offset) <= sample;
    });
    return found == tags.rend() ? &tags.front() : &*found;
}

std::optional<double> value_in_force(const std::deque<tag_t>& tags, int64_t sample)
{
    const tag_t* tag = in_force(tags, sample);
    return tag ? real_in(tag->value) : std::nullopt;
}

} // namespace

void ReceiveClock::note(const tag_t& tag)
{
    const std::string key = pmt::symbol_to_string(tag.key);
    if (key == "rx_time" && nanoseconds_in(tag.value)) {
        remember(d_times, tag);
    } else if (key == "rx_rate" && real_in(tag.value).value_or(0) > 0) {
        remember(d_rates, tag);
    } else if (key == "rx_freq" && real_in(tag.value)) {
        remember(d_frequencies, tag);
    }
}

std::optional<double> ReceiveClock::tagged_rate(int64_t sample) const
{
    return value_in_force(d_rates, sample);
}

std::optional<double> ReceiveClock::frequency(int64_t sample) const
{
    return value_in_force(d_frequencies, sample);
}

std::optional<pmt::pmt_t> ReceiveClock::time(int64_t sample, double sample_rate) const
{
    const tag_t* tag = in_force(d_times, sample);
    const auto tagged = tag ? nanoseconds_in(tag->value) : std::nullopt;
    if (!tagged) {
        return std::nullopt;
    }
    const double later =
        1e9 * static_cast<double>(sample - static_cast<int64_t>(tag->offset)) / sample_rate;
    return time_value(*tagged + std::llround(std::clamp(later, -1e18, 1e18)));
}

} // namespace gr::reedmuller
