// SPDX-License-Identifier: GPL-3.0-or-later
//
// The tags by which radio blocks mark bursts and time, as gr-uhd defines them.
#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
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
