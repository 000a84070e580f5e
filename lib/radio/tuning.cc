// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/tuning.h"

#include "common/refuse.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::radio {
namespace {

//! A granted rate this near the one asked for is within what the receiver follows.
constexpr double rate_tolerance = 50e-6;
//! A synthesiser has steps. This allows for them, in hertz and as a share of the frequency.
constexpr double frequency_step = 100;
constexpr double frequency_tolerance = 2e-6;
//! A transmitter whose gain reads back this many dB too high has not taken it.
constexpr double gain_step = 6;
//! The room that a filter leaves for a signal that is off frequency, as a share of its width.
constexpr double search_share = 0.5;

bool covers(const Spans& spans, double value)
{
    return spans.empty() || std::any_of(spans.begin(), spans.end(), [value](const Span& span) {
               return span.lowest <= value && value <= span.highest;
           });
}

std::string in_words(const Spans& spans, const char* unit)
{
    std::vector<std::string> offered;
    for (const auto& [lowest, highest] : spans) {
        offered.push_back(lowest == highest ? in_full(lowest) : in_full(lowest, " to ", highest));
    }
    if (offered.size() > 24) {
        *offered.erase(offered.begin() + 8, offered.end() - 9) = "...";
    }
    return listed(offered) + " " + unit;
}

void require_within(const Spans& spans, double value, const char* setting, const char* unit)
{
    if (!covers(spans, value)) {
        throw Unsupported(in_full("the device lacks ", setting, " ", value, "; it offers ",
                                  in_words(spans, unit)));
    }
}

//! For a value that the device did not take. Its list is advice only if it explains that.
std::string refusal(const char* setting,
                    double value,
                    const std::string& outcome,
                    const Spans& spans,
                    const char* unit)
{
    return in_full("the device lacks ", setting, " ", value, ": ", outcome,
                   covers(spans, value) ? "" : "; it offers " + in_words(spans, unit));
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

bool is_near(double rate, double asked) { return std::abs(rate - asked) <= rate_tolerance * asked; }

//! Many radios have one clock for both directions, so blocks that share one seek a common rate.
double rate_to_ask(Device& device,
                   const Radio& radio,
                   const Link& link,
                   const std::vector<Claim::Use>& others)
{
    if (radio.rate) {
        return *radio.rate;
    }
    const Spans rates = device.rates();
    const double least = device.profile().rate;
    double rate = default_rate(rates, radio, least, link);
    const double needed =
        signal_width * link.symbol_rate + 2 * std::abs(radio.tune_offset.value_or(0));
    for (const Claim::Use& other : others) {
        const double settled = other.rate > 0 ? other.rate : other.radio.rate.value_or(0);
        if (settled >= needed) {
            return settled;
        }
        rate = std::max(rate, default_rate(rates, other.radio, least, other.link));
    }
    return rate;
}

void require_own_clock(Device& device, double asked, const std::vector<Claim::Use>& others)
{
    for (const Claim::Use& other : others) {
        const double theirs =
            other.rate > 0 ? device.rate_of(other.link.direction, other.radio.channel) : 0;
        if (theirs > 0 && !is_near(theirs, other.rate)) {
            device.set_rate(other.rate);
            throw Unsupported(in_full("the device has one clock, which another block has set to ",
                                      other.rate, " samples/s and not ", asked,
                                      "; give both blocks the same rate"));
        }
    }
}

double set_rate(Device& device,
                const Radio& radio,
                const Link& link,
                const std::vector<Claim::Use>& others)
{
    const double asked = rate_to_ask(device, radio, link, others);
    const auto refused = [&](const std::string& outcome) {
        return Unsupported(refusal("--rate", asked, outcome, device.rates(), "samples/s"));
    };
    double granted = 0;
    try {
        granted = device.set_rate(asked);
    } catch (const std::runtime_error& error) {
        throw refused(on_one_line(error.what()));
    }
    require_own_clock(device, asked, others);
    if (granted == 0) {
        require_within(device.rates(), asked, "--rate", "samples/s");
        return asked;
    }
    if (is_near(granted, asked)) {
        return asked;
    }
    // The rate that was asked for may also set the symbol rate. If not, a near one will do.
    const bool must_be_exact = !radio.sound && is_near(radio.rate.value_or(0), link.rate);
    if (must_be_exact || std::abs(granted - asked) > 0.1 * asked) {
        throw refused(in_full("it runs at ", granted, " samples/s instead"));
    }
    return granted;
}

//! Asks for a centre frequency, and returns what went wrong if the device is not there.
std::optional<std::string> set_centre(Device& device, double centre)
{
    const bool is_listed = covers(device.frequencies(), centre);
    const std::string unconfirmed = "its driver cannot confirm it";
    if (centre < 0 || (device.profile().repeats_frequency && !is_listed)) {
        return unconfirmed;
    }
    try {
        const double granted = device.set_frequency(centre);
        if (granted == 0) {
            return is_listed && !device.tells_frequency() ? std::nullopt
                                                          : std::optional(unconfirmed);
        }
        if (std::abs(granted - centre) <= std::max(frequency_step, frequency_tolerance * centre)) {
            return std::nullopt;
        }
        return in_full("it reads back ", granted, " Hz instead");
    } catch (const std::runtime_error& error) {
        return on_one_line(error.what());
    }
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

//! The receiver keeps a radio that does one thing at a time, unless the transmitter has it already.
void require_duplex(Device& device,
                    const Radio& radio,
                    Direction direction,
                    const std::vector<Claim::Use>& others)
{
    for (const Claim::Use& other : others) {
        if (other.link.direction != direction &&
            (direction == Direction::transmit || other.rate > 0) && !device.is_full_duplex()) {
            throw Unsupported(radio.device + " cannot send and receive at once; if there are two "
                                             "such radios, name each by its serial=");
        }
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

Tuning
Tuning::set_up(Device& device, const Radio& radio, const Link& link, Claim& claim, const Warn& warn)
{
    const std::vector<Claim::Use> others = claim.others();
    require_channel(device, radio, link.direction);
    require_duplex(device, radio, link.direction, others);
    // A setting of the device may change its ranges, and one of the channel may need the rate.
    write_settings(device, radio, false, warn);
    Tuning tuning;
    tuning.d_transmits = link.direction == Direction::transmit;
    tuning.d_is_sound = radio.sound;
    tuning.d_rate = set_rate(device, radio, link, others);
    claim.note_rate(tuning.d_rate);
    tuning.d_crystal = crystal_factor(radio.ppm);
    if (radio.sound) {
        require_room(tuning.d_rate, link.symbol_rate, radio.frequency);
        tuning.tune(device, radio.frequency);
        return tuning;
    }

    // The resampler's filter then takes the DC spike out.
    const bool has_band_to_spare = !tuning.d_transmits && tuning.d_rate >= 2 * link.rate;
    tuning.d_offset =
        radio.tune_offset.value_or(has_band_to_spare ? std::min(tuning.d_rate / 4, link.rate) : 0);
    tuning.d_either_side = !radio.tune_offset;
    require_room(tuning.d_rate, link.symbol_rate, tuning.d_offset);
    tuning.set_filter(device, radio, link, warn);
    tuning.tune(device, radio.frequency);

    if (radio.antenna) {
        set_antenna(device, *radio.antenna);
    }
    if (radio.gain) {
        tuning.set_gain(device, *radio.gain);
    } else if (tuning.d_transmits) {
        // A radio keeps the last program's gain, or starts at its highest.
        const Span gains = device.gains();
        tuning.set_gain(device, gains.lowest);
        warn(in_full("no --gain was given, so the radio transmits at its lowest, ", gains.lowest,
                     " dB; its highest is ", gains.highest));
    }
    write_settings(device, radio, true, warn);
    return tuning;
}

void Tuning::set_filter(Device& device, const Radio& radio, const Link& link, const Warn& warn)
{
    const double signal = signal_width * link.symbol_rate, aside = 2 * std::abs(d_offset);
    // A wider filter passes the nearest image of the signal, which lies one sample rate away.
    const double widest = device.profile().removes_images ? INFINITY : 2 * d_rate - signal - aside;
    // A driver that reports no width keeps its filter at half the rate or more.
    const double reported = device.bandwidth(), present = reported > 0 ? reported : d_rate / 2;
    if (!radio.bandwidth && present >= signal + aside && present <= widest) {
        return;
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
    if (d_transmits && width > widest) {
        warn(in_full("a filter of ", width, " Hz may radiate images of a signal at ", d_rate,
                     " samples/s; give a higher --rate with --symbol-rate"));
    }
}

void Tuning::tune(Device& device, double frequency)
{
    double offset = d_either_side ? std::abs(d_offset) : d_offset;
    if (d_is_sound) {
        if (!(frequency > 0 && frequency < d_rate / 2)) {
            throw Unsupported(
                in_full("a carrier must be between 0 and ", d_rate / 2, " Hz, not ", frequency));
        }
        offset = -frequency;
    } else if (const auto fault = set_centre(device, (frequency + offset) / d_crystal)) {
        // At the top of the device's range there may be room below the signal.
        offset = -offset;
        if (!d_either_side || offset == 0 || set_centre(device, (frequency + offset) / d_crystal)) {
            throw Unsupported(refusal("--freq", frequency, *fault, device.frequencies(), "Hz"));
        }
    }
    d_frequency = frequency;
    d_offset = offset;
}

void Tuning::retune(Device& device, double frequency)
{
    try {
        tune(device, frequency);
    } catch (const Unsupported&) {
        // Some drivers go to the nearest frequency that they have.
        const auto fault =
            d_is_sound ? std::nullopt : set_centre(device, (d_frequency + d_offset) / d_crystal);
        if (fault) {
            throw std::runtime_error(in_full("it has lost ", d_frequency, " Hz: ", *fault));
        }
        throw;
    }
}

void Tuning::set_gain(Device& device, double gain)
{
    // Drivers pass over a gain that is beyond their list, and may still report it.
    require_within({ device.gains() }, gain, "--gain", "dB");
    std::string fault;
    try {
        const double granted = device.set_gain(gain);
        if (!d_transmits || granted == 0 || granted <= gain + gain_step) {
            d_gain = gain;
            return;
        }
        fault = in_full("it reads back ", granted, " dB instead");
    } catch (const std::runtime_error& error) {
        fault = on_one_line(error.what());
    }
    if (d_gain) {
        device.set_gain(*d_gain);
    }
    throw Unsupported(refusal("--gain", gain, fault, {}, "dB"));
}

} // namespace gr::reedmuller::radio
