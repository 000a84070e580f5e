// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/settings.h"

#include "common/refuse.h"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace gr::reedmuller {
namespace {

std::string trimmed(const std::string& text)
{
    const size_t first = text.find_first_not_of(" \t");
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

void require_finite(const char* name, std::optional<double> value)
{
    if (value && !std::isfinite(*value)) {
        refuse(name, " must be a finite number, not ", *value);
    }
}

void require_values(const char* name, const std::string& text)
{
    for (const auto& [key, value] : radio::pairs_in(text)) {
        if (value.empty()) {
            refuse(name, " must be KEY=VALUE, and '", key, "' has no value");
        }
    }
}

} // namespace

radio::Pairs radio::pairs_in(const std::string& text)
{
    Pairs pairs;
    std::istringstream all(text);
    for (std::string pair; std::getline(all, pair, ',');) {
        const size_t equals = pair.find('=');
        if (const std::string key = trimmed(pair.substr(0, equals)); !key.empty()) {
            pairs[key] = equals == std::string::npos ? "" : trimmed(pair.substr(equals + 1));
        }
    }
    return pairs;
}

std::string radio::name_of(const Radio& radio)
{
    if (!radio.sound) {
        return radio.device;
    }
    return radio.device.empty() ? "the default sound device"
                                : "the sound device '" + radio.device + "'";
}

std::string radio::in_lower_case(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
    return text;
}

std::string radio::on_one_line(const std::string& text)
{
    std::istringstream words(text);
    std::string line;
    for (std::string word; words >> word;) {
        line += (line.empty() ? "" : " ") + word;
    }
    return line;
}

std::string Radio::driver_name() const { return radio::pairs_in(device)["driver"]; }

void Radio::check() const
{
    // Without it every installed driver searches, and the first radio found is taken.
    if (!sound && driver_name().empty()) {
        refuse("--device must name its driver, such as driver=rtlsdr, not '", device, "'");
    }
    crystal_factor(ppm);
    require_finite("the frequency", frequency);
    require_finite("the rate", rate);
    require_finite("the gain", gain);
    require_finite("the tune offset", tune_offset);
    if (bandwidth && !(*bandwidth > 0 && std::isfinite(*bandwidth))) {
        refuse("the bandwidth must be above 0 Hz, not ", *bandwidth);
    }
    if (channel < 0) {
        refuse("the channel must be 0 or more, not ", channel);
    }
    require_values("a setting", settings);
    require_values("a stream argument", stream_args);
    if (!(patience > 0)) {
        refuse("patience must be above 0 seconds, not ", patience);
    }
}

double crystal_factor(double ppm)
{
    if (!(std::abs(ppm) <= 1000)) {
        refuse("--ppm must be from -1000 to 1000, not ", ppm);
    }
    return 1 + ppm * 1e-6;
}

void require_room(double rate, double symbol_rate, double offset)
{
    const double needed = signal_width * symbol_rate + 2 * std::abs(offset);
    if (needed > rate) {
        const std::string where =
            offset == 0 ? "" : radio::in_full(", ", std::abs(offset), " Hz from the centre,");
        throw radio::Unsupported(radio::in_full("a signal of ", symbol_rate, " Bd", where,
                                                " needs at least ", needed, " samples/s, not ",
                                                rate));
    }
}

} // namespace gr::reedmuller
