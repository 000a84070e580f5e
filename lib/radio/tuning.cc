// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/tuning.h"

#include "common/refuse.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::radio {
namespace {

//! A granted rate this near the one asked for is within what the receiver follows.
constexpr double rate_tolerance = 50e-6;
//! The room that a filter leaves for a signal that is off frequency, as a share of its width.
constexpr double search_share = 0.5;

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

//! The lowest value from `wanted` up, or else the highest.
double at_least(const Spans& spans, double wanted)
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

//! The highest value up to `most`, or 0 if there is none.
double at_most(const Spans& spans, double most)
{
    double found = spans.empty() ? most : 0;
    for (const Span& span : spans) {
        found = span.lowest <= most ? std::max(found, std::min(span.highest, most)) : found;
    }
    return found;
}

double default_rate(const Spans& rates, const Radio& radio, double least, const Link& link)
{
    const double spare = link.direction == Direction::receive && least > 0 ? link.rate : 0;
    const double room = radio.tune_offset ? 2 * std::abs(*radio.tune_offset) : spare;
    return at_least(rates, std::max(least, link.rate + room));
}

double set_rate(Device& device, const Radio& radio, const Link& link)
{
    const Spans rates = device.rates();
    const DriverProfile& driver = device.profile();
    const double asked = radio.rate.value_or(default_rate(rates, radio, driver.rate, link));
    if (!driver.has_unlisted_rates) {
        require_within(rates, asked, "--rate", "samples/s");
    }
    const double granted = device.set_rate(asked);
    if (granted == 0 || std::abs(granted - asked) <= rate_tolerance * asked) {
        return asked;
    }
    // The rate that was asked for may also set the symbol rate. If not, a near one will do.
    const bool must_be_exact = std::abs(link.rate - radio.rate.value_or(0)) <= 1e-9 * link.rate;
    if (must_be_exact || (!covers(rates, asked) && std::abs(granted - asked) > 0.1 * asked)) {
        throw Unsupported(
            in_full("the device lacks --rate ", asked, "; its nearest is ", granted, " samples/s"));
    }
    return granted;
}

//! The value as the driver wants it. Drivers ignore one that they do not know, or take it for
//! false.
std::string checked_value(const Setting& setting, const std::string& value)
{
    std::string spelt = setting.is_switch ? in_lower_case(value) : value;
    const auto& options =
        setting.is_switch ? std::vector<std::string>{ "true", "false" } : setting.options;
    if (!options.empty() && std::find(options.begin(), options.end(), spelt) == options.end()) {
        throw Unsupported("the device lacks --setting " + setting.key + "=" + value +
                          "; it offers " + listed(options));
    }
    return spelt;
}

//! Writes the settings of the channel, or else all the others.
void write_settings(Device& device, const Radio& radio, bool of_channel, const Warn& warn)
{
    const Pairs given = pairs_in(radio.settings);
    const std::vector<Setting> offered = given.empty() ? std::vector<Setting>() : device.settings();
    for (const auto& pair : given) {
        const auto found = std::find_if(offered.begin(), offered.end(),
                                        [&](const Setting& one) { return one.key == pair.first; });
        const Setting setting = found == offered.end() ? Setting{ pair.first } : *found;
        if (setting.of_channel != of_channel) {
            continue;
        }
        // Some drivers have more settings than they list.
        if (found == offered.end()) {
            std::vector<std::string> keys(offered.size());
            std::transform(offered.begin(), offered.end(), keys.begin(),
                           [](const Setting& one) { return one.key; });
            warn("the driver may ignore --setting " + setting.key + ", since it lists " +
                 (keys.empty() ? "no settings" : "only " + listed(keys)));
        }
        device.write_setting(setting, checked_value(setting, pair.second));
    }
}

void require_channel(Device& device, const Radio& radio, Direction direction)
{
    const size_t channels = device.channels();
    if (channels == 0) {
        throw Unsupported(radio.device + " cannot " +
                          (direction == Direction::receive ? "receive" : "transmit"));
    }
    if (static_cast<size_t>(radio.channel) >= channels) {
        throw Unsupported(in_full("the device lacks --channel ", radio.channel, "; it offers ",
                                  channels == 1 ? "only " : "0 to ", channels - 1));
    }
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

Tuning Tuning::set_up(Device& device, const Radio& radio, const Link& link, const Warn& warn)
{
    const bool receiving = link.direction == Direction::receive;
    require_channel(device, radio, link.direction);
    // A setting of the device may change its ranges, and one of the channel may need the rate.
    write_settings(device, radio, false, warn);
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
    tuning.set_filter(device, radio, link, warn);
    device.set_frequency(tuning.centre(radio.frequency));

    if (radio.antenna) {
        set_antenna(device, *radio.antenna);
    }
    tuning.d_gains = device.gains();
    if (radio.gain) {
        tuning.check_gain(*radio.gain);
        device.set_gain(*radio.gain);
    }
    write_settings(device, radio, true, warn);
    return tuning;
}

void Tuning::set_filter(Device& device, const Radio& radio, const Link& link, const Warn& warn)
{
    const double signal = signal_width * link.symbol_rate, aside = 2 * std::abs(d_offset);
    // A wider filter passes the nearest image of the signal, which lies one sample rate away.
    const double widest = 2 * d_rate - signal - aside;
    const std::optional<double> share = device.profile().filter_share;
    if (!radio.bandwidth) {
        // Of an unknown driver, only the width that it reports is known, if it reports one.
        const double present = share ? *share * d_rate : device.bandwidth();
        if ((present >= signal + aside && present <= widest) || (!share && present == 0)) {
            return;
        }
    }

    // An offset of our own choosing gives way to the filter.
    const double least = signal + (d_either_side ? 0 : aside);
    const Spans widths = device.bandwidths();
    double asked = at_least(widths, std::max(signal + aside, std::min(d_rate, link.rate + aside)));
    if (radio.bandwidth) {
        asked = *radio.bandwidth;
        // Drivers take the widths between those that they list, too.
        if (!widths.empty()) {
            require_within({ { at_least(widths, 0), at_most(widths, INFINITY) } }, asked,
                           "--bandwidth", "Hz");
        }
    } else if (asked > d_rate) {
        asked = at_least(widths, std::max(least, at_most(widths, d_rate)));
    }
    const double granted = device.set_bandwidth(asked), width = granted > 0 ? granted : asked;
    if (width < least) {
        throw Unsupported(in_full("the signal needs a --bandwidth of at least ", least,
                                  " Hz, and the device's filter is ", width, " Hz wide"));
    }
    if (d_either_side && width < signal + aside + search_share * signal) {
        d_offset = std::max(0.0, (width - signal - search_share * signal) / 2);
    }
    if (link.direction == Direction::transmit && share != 1.0 && width > widest) {
        warn(in_full("a filter of ", width, " Hz may radiate images of a signal at ", d_rate,
                     " samples/s; give a higher --rate with --symbol-rate"));
    }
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

} // namespace gr::reedmuller::radio
