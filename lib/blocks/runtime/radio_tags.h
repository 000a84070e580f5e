// SPDX-License-Identifier: GPL-3.0-or-later
//
// The tags by which radio blocks mark bursts and time, as gr-uhd defines them.
#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace gr::reedmuller {

//! Whether a key, such as tx_eob, marks the last item of a burst.
inline bool is_end_key(const pmt::pmt_t& key)
{
    static const std::vector<pmt::pmt_t> keys = { pmt::intern("tx_eob"), pmt::intern("rx_eob"),
                                                  pmt::intern("eob"), pmt::intern("burst_end") };
    return std::find(keys.begin(), keys.end(), key) != keys.end();
}

//! On a burst's last item, this key asks the radio to retune once the burst has gone.
inline bool is_retune_key(const pmt::pmt_t& key)
{
    static const pmt::pmt_t retune = pmt::intern("tx_freq");
    return key == retune;
}

//! Whether `tag`, which is one of `tags`, must stay at the end of whatever its item becomes.
inline bool stays_last(const tag_t& tag, const std::vector<tag_t>& tags)
{
    const auto ends_here = [&](const tag_t& other) {
        return other.offset == tag.offset && is_end_key(other.key);
    };
    return is_end_key(tag.key) ||
           (is_retune_key(tag.key) && std::any_of(tags.begin(), tags.end(), ends_here));
}

inline void sort_by_offset(std::vector<tag_t>& tags)
{
    std::stable_sort(tags.begin(), tags.end(),
                     [](const tag_t& a, const tag_t& b) { return a.offset < b.offset; });
}

//! A tag's value, if it is a finite number of any type.
inline std::optional<double> real_in(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value))) {
        return pmt::to_double(value);
    }
    return std::nullopt;
}

//! The time in an rx_time or tx_time tag, which is whole seconds and a fraction.
inline std::optional<long long> nanoseconds_in(const pmt::pmt_t& value)
{
    if (!pmt::is_tuple(value) || pmt::length(value) != 2) {
        return std::nullopt;
    }
    const double seconds = real_in(pmt::tuple_ref(value, 0)).value_or(-1);
    const double fraction = real_in(pmt::tuple_ref(value, 1)).value_or(INFINITY);
    // These bounds keep sums of times within 63 bits, until the year 2190.
    if (seconds < 0 || seconds > 7e9 || std::abs(fraction) > 1e8) {
        return std::nullopt;
    }
    // The whole seconds stay apart, as a double holds today's date only to a quarter microsecond.
    const double whole = std::floor(seconds);
    return std::llround(whole) * 1000000000 + std::llround(1e9 * (seconds - whole + fraction));
}

//! The value of such a tag. It cannot hold a time before 0.
inline pmt::pmt_t time_value(long long nanoseconds)
{
    const auto since_zero = static_cast<uint64_t>(std::max(0LL, nanoseconds));
    return pmt::make_tuple(pmt::from_uint64(since_zero / 1000000000),
                           pmt::from_double(static_cast<double>(since_zero % 1000000000) / 1e9));
}

inline tag_t
make_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value, const pmt::pmt_t& source)
{
    tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    tag.srcid = source;
    return tag;
}

} // namespace gr::reedmuller
