// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/radio.h>

#include <iomanip>
#include <map>
#include <sstream>
#include <stdexcept>

namespace gr::reedmuller::radio {

//! A setting that the device lacks, as opposed to something that its driver threw.
struct Unsupported : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

using Pairs = std::map<std::string, std::string>;

//! Reads "key=value,key=value" as SoapySDR does: of several values for a key, the last counts.
Pairs pairs_in(const std::string& text);

//! What messages call the device.
std::string name_of(const Radio& radio);

std::string in_lower_case(std::string text);
std::string on_one_line(const std::string& text);

//! Rates and frequencies are written out in full.
template <typename... Parts>
std::string in_full(const Parts&... parts)
{
    std::ostringstream text;
    ((text << std::setprecision(10)) << ... << parts);
    return text.str();
}

} // namespace gr::reedmuller::radio
