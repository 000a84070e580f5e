// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sstream>
#include <stdexcept>

namespace gr::reedmuller {

//! Throws std::invalid_argument with the parts joined into one message.
template <typename... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    std::ostringstream message;
    (message << ... << parts);
    throw std::invalid_argument(message.str());
}

inline void require_range(const char* name, long long value, long long low, long long high)
{
    if (value < low || value > high) {
        refuse(name, " must be from ", low, " to ", high, ", not ", value);
    }
}

//! The items with commas between them, for a message.
template <typename Items>
std::string listed(const Items& items)
{
    std::ostringstream text;
    const char* separator = "";
    for (const auto& item : items) {
        text << separator << item;
        separator = ", ";
    }
    return text.str();
}

} // namespace gr::reedmuller
