// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/receive_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! A packet comes out after its last sample, so tags are kept for the longest burst and more.
constexpr size_t remembered_tags = 4096;

std::optional<double> real_in(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value))) {
        return pmt::to_double(value);
    }
    return std::nullopt;
}

bool is_time(const pmt::pmt_t& value)
{
    return pmt::is_tuple(value) && pmt::length(value) == 2 &&
           real_in(pmt::tuple_ref(value, 0)).value_or(-1) >= 0 && real_in(pmt::tuple_ref(value, 1));
}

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
    if (key == "rx_time" && is_time(tag.value)) {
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
    if (!tag) {
        return std::nullopt;
    }
    // The whole seconds stay apart, as a double holds today's date only to a quarter microsecond.
    const double later =
        *real_in(pmt::tuple_ref(tag->value, 1)) +
        static_cast<double>(sample - static_cast<int64_t>(tag->offset)) / sample_rate;
    const double seconds = *real_in(pmt::tuple_ref(tag->value, 0)) + std::floor(later);
    if (!(seconds >= 0 && seconds < 0x1p63)) {
        return pmt::make_tuple(pmt::from_uint64(0), pmt::from_double(0));
    }
    return pmt::make_tuple(pmt::from_uint64(static_cast<uint64_t>(seconds)),
                           pmt::from_double(later - std::floor(later)));
}

} // namespace gr::reedmuller
