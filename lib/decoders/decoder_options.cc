// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

std::optional<int> DecoderOptions::get(const std::string& name) const
{
    if (name == "iterations") {
        return iterations;
    }
    if (name == "members") {
        return members;
    }
    const auto found = others.find(name);
    return found == others.end() ? std::nullopt : std::optional(found->second);
}

void DecoderOptions::set(const std::string& name, std::optional<int> value)
{
    if (name == "iterations") {
        iterations = value;
    } else if (name == "members") {
        members = value;
    } else if (value) {
        others[name] = *value;
    } else {
        others.erase(name);
    }
}

} // namespace gr::reedmuller
