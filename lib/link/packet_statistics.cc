// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/packet_statistics.h>

#include <cmath>
#include <iomanip>
#include <sstream>

namespace gr::reedmuller {
namespace {

//! Light clipping costs these signals nothing, so it is no cause.
constexpr double harmful_clipping = 0.1;
//! The receiver follows a clock that is 0.1% off, and a short survey is true to half a bin.
constexpr double same_rate_share = 1e-3;
constexpr double same_rate_margin = 0.5 / 4096;

std::string figure(double value, int decimals, const char* unit)
{
    // Adding zero turns a rounded -0 into 0.
    const double scale = std::pow(10, decimals);
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << std::round(value * scale) / scale + 0.0
         << unit;
    return text.str();
}

struct Finding {
    std::string cause;
    std::string sentence;
};

Finding finding(const LinkStatistics& seen, std::optional<double> sample_rate)
{
    const auto baud = [&](double rate) {
        return sample_rate ? figure(rate * *sample_rate, 0, " Bd")
                           : figure(1 / rate, 3, " samples per symbol");
    };
    const std::string place = (sample_rate ? figure(seen.seen_frequency * *sample_rate, 0, " Hz")
                                           : figure(seen.seen_frequency, 4, " cycles per sample")) +
                              " from the centre";
    const std::string level = figure(seen.level_db, 0, " dB of full scale");

    if (seen.packets > 0) {
        return {};
    }
    if (seen.samples == 0) {
        return { "no_samples", "there were no samples" };
    }
    if (seen.wrong_code > 0) {
        return { "wrong_code", "bursts came with another code, " + seen.wrong_code_name };
    }
    if (seen.other_format > 0) {
        return { "other_format", "bursts came, but only one end is set for a weak signal" };
    }
    if (seen.newer_format > 0) {
        return { "newer_format", "bursts came in a newer packet format; update gr-reedmuller" };
    }
    if (seen.clipped_share > harmful_clipping) {
        return { "clipping", "the input is clipping, in up to " +
                                 figure(100 * seen.clipped_share, 0, "%") +
                                 " of its values; lower the gain" };
    }
    if (seen.seen_symbol_rate > 0 && seen.crc_failures == 0 &&
        std::abs(seen.seen_symbol_rate - seen.symbol_rate) >
            same_rate_share * seen.symbol_rate + same_rate_margin) {
        return { "other_symbol_rate", "there is a signal at another symbol rate, about " +
                                          baud(seen.seen_symbol_rate) +
                                          " where the receiver expects " + baud(seen.symbol_rate) };
    }
    if (seen.crc_failures + seen.header_failures > 0) {
        return { "damaged", "bursts came, but too weak or distorted to decode" };
    }
    if (seen.truncated > 0) {
        return { "truncated", "the input ended inside a burst" };
    }
    // Without a symbol rate, it may as well be noise with a shape, or an echo's peak.
    if (seen.seen_snr_db) {
        return { "unknown_signal",
                 seen.seen_symbol_rate > 0
                     ? "there is a signal " + place + ", but no preamble was found in it"
                     : "no preamble was found in what was heard" };
    }
    return { "no_energy", seen.level_db > LinkStatistics().level_db
                              ? "no energy stands out from the noise, which is at " + level +
                                    "; check the frequency, the gain and the antenna"
                              : "there is no energy at all: the samples never change" };
}

} // namespace

std::string LinkStatistics::cause() const { return finding(*this, std::nullopt).cause; }

std::string LinkStatistics::diagnosis(std::optional<double> sample_rate) const
{
    if (sample_rate && !(std::isfinite(*sample_rate) && *sample_rate > 0)) {
        refuse("sample_rate must be above 0, not ", *sample_rate);
    }
    return finding(*this, sample_rate).sentence;
}

} // namespace gr::reedmuller
