// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/tuning.h"

#include "code/refuse.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>

namespace gr::reedmuller {
namespace {

const std::map<std::string, DriverProfile> driver_profiles = {
    { "hackrf", { 8e6, 15 * 131072, 0 } },
    { "lime", { 4e6, 1 << 22, 0 } },
    { "plutosdr", { 1e6, 0, 0 } },
    { "rtlsdr", { 2.048e6, 0, 0 } },
    { "uhd", { 1e6, 0, 90 } },
};

//! Rates and frequencies are written out in full.
template <typename... Parts>
std::string in_full(const Parts&... parts)
{
    std::ostringstream text;
    ((text << std::setprecision(10)) << ... << parts);
    return text.str();
}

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

} // namespace

std::string Radio::driver_name() const
{
    // As in SoapySDR, the last of several values counts.
    std::string name;
    std::istringstream arguments(device);
    for (std::string pair; std::getline(arguments, pair, ',');) {
        const size_t equals = pair.find('=');
        if (trimmed(pair.substr(0, equals)) == "driver") {
            name = equals == std::string::npos ? "" : trimmed(pair.substr(equals + 1));
        }
    }
    return name;
}

DriverProfile Radio::driver() const
{
    const auto found = driver_profiles.find(driver_name());
    return found == driver_profiles.end() ? DriverProfile() : found->second;
}

void Radio::check() const
{
    // Without it every installed driver searches, and the first radio found is taken.
    if (driver_name().empty()) {
        refuse("--device must name its driver, such as driver=rtlsdr, not '", device, "'");
    }
    crystal_factor(ppm);
    require_finite("the frequency", frequency);
    require_finite("the rate", rate);
    require_finite("the gain", gain);
    require_finite("the tune offset", tune_offset);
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
            offset == 0 ? "" : in_full(", ", std::abs(offset), " Hz from the centre,");
        throw radio::Unsupported(in_full("a signal of ", symbol_rate, " Bd", where,
                                         " needs at least ", needed, " samples/s, not ", rate));
    }
}

namespace radio {
namespace {

//! A granted rate this near the one asked for is within what the receiver follows.
constexpr double rate_tolerance = 50e-6;

bool covers(const Spans& spans, double value)
{
    return spans.empty() || std::any_of(spans.begin(), spans.end(), [value](const Span& span) {
               return span.lowest <= value && value <= span.highest;
           });
}

void require_within(const Spans& spans, double value, const char* setting, const char* unit)
{
    if (covers(spans, value)) {
        return;
    }
    std::vector<std::string> offered;
    for (const auto& [lowest, highest] : spans) {
        offered.push_back(lowest == highest ? in_full(lowest) : in_full(lowest, " to ", highest));
    }
    if (offered.size() > 24) {
        *offered.erase(offered.begin() + 8, offered.end() - 9) = "...";
    }
    throw Unsupported(in_full("the device lacks ", setting, " ", value, "; it offers ",
                              listed(offered), " ", unit));
}

//! The lowest rate from `wanted` up, or else the highest.
double nearest_rate(const Spans& spans, double wanted)
{
    std::optional<double> enough;
    double highest = spans.empty() ? wanted : 0;
    for (const Span& span : spans) {
        highest = std::max(highest, span.highest);
        if (span.highest >= wanted) {
            enough = std::min(enough.value_or(INFINITY), std::max(span.lowest, wanted));
        }
    }
    return enough.value_or(highest);
}

double rate_to_ask(const Spans& rates, const Radio& radio, const Link& link)
{
    if (radio.rate) {
        require_within(rates, *radio.rate, "--rate", "samples/s");
        return *radio.rate;
    }
    const double least = radio.driver().rate;
    const double spare = link.direction == Direction::receive && least > 0 ? link.rate : 0;
    const double room = radio.tune_offset ? 2 * std::abs(*radio.tune_offset) : spare;
    return nearest_rate(rates, std::max(least, link.rate + room));
}

double set_rate(Device& device, const Radio& radio, const Link& link)
{
    const double asked = rate_to_ask(device.rates(), radio, link);
    const double granted = device.set_rate(asked);
    if (granted == 0 || std::abs(granted - asked) <= rate_tolerance * asked) {
        return asked;
    }
    // Here the rate that was asked for also sets the symbol rate.
    if (std::abs(link.rate - radio.rate.value_or(0)) <= 1e-9 * link.rate) {
        throw Unsupported(
            in_full("the device lacks --rate ", asked, "; its nearest is ", granted, " samples/s"));
    }
    return granted;
}

void set_antenna(Device& device, const std::string& name)
{
    const std::vector<std::string> names = device.antennas();
    if (!names.empty() && std::find(names.begin(), names.end(), name) == names.end()) {
        throw Unsupported("the device lacks --antenna " + name + "; it offers " + listed(names));
    }
    device.set_antenna(name);
}

} // namespace

Tuning Tuning::set_up(Device& device, const Radio& radio, const Link& link)
{
    const bool receiving = link.direction == Direction::receive;
    if (!device.has_channel()) {
        throw Unsupported(radio.device + (receiving ? " cannot receive" : " cannot transmit"));
    }
    Tuning tuning;
    tuning.d_rate = set_rate(device, radio, link);
    tuning.d_crystal = crystal_factor(radio.ppm);
    tuning.d_frequencies = device.frequencies();
    // The resampler's filter then takes the DC spike out.
    const bool has_band_to_spare = receiving && tuning.d_rate >= 2 * link.rate;
    tuning.d_offset =
        radio.tune_offset.value_or(has_band_to_spare ? std::min(tuning.d_rate / 4, link.rate) : 0);
    tuning.d_either_side = !radio.tune_offset;
    require_room(tuning.d_rate, link.symbol_rate, tuning.d_offset);
    device.set_frequency(tuning.centre(radio.frequency));

    if (radio.antenna) {
        set_antenna(device, *radio.antenna);
    }
    tuning.d_gains = device.gains();
    if (radio.gain) {
        tuning.check_gain(*radio.gain);
        device.set_gain(*radio.gain);
    }
    return tuning;
}

double Tuning::offset(double frequency) const
{
    return d_either_side && !covers(d_frequencies, frequency + d_offset) ? -d_offset : d_offset;
}

double Tuning::centre(double frequency) const
{
    require_within(d_frequencies, frequency, "--freq", "Hz");
    const double asked = (frequency + offset(frequency)) / d_crystal;
    require_within(d_frequencies, asked, "the centre frequency", "Hz");
    return asked;
}

void Tuning::check_gain(double gain) const { require_within({ d_gains }, gain, "--gain", "dB"); }

} // namespace radio
} // namespace gr::reedmuller
