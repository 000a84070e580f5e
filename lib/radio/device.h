// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"
#include "radio/drivers.h"

#include <gnuradio/reedmuller/radio.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::reedmuller::radio {

enum class Direction { transmit, receive };

//! The signal that a radio is set up for.
struct Link {
    Direction direction;
    double symbol_rate;
    //! Samples a second at which it is made or read.
    double rate;
};

//! Values that a setting can take, with both ends included.
struct Span {
    double lowest;
    double highest;
};
using Spans = std::vector<Span>;

//! One of a driver's own settings.
struct Setting {
    std::string key;
    //! Otherwise it is of the whole device.
    bool of_channel = false;
    //! It is "true" or "false". Otherwise it is one of the options, if there are any.
    bool is_switch = false;
    std::vector<std::string> options = {};
};

//! The outcome of a call on a stream.
struct Transfer {
    enum class Event { none, overflow, underflow, too_late };

    size_t samples = 0;
    Event event = Event::none;
    //! SoapySDR's name for the error, if there was one.
    const char* error = nullptr;
    //! Of the first sample read, by the device's clock.
    std::optional<long long> time_ns = std::nullopt;
};

/*!
 * One channel of a radio or a sound card, in one direction. Any call may throw what the driver
 * throws, or never return. Destroying it stops the stream at once, and what the driver has queued
 * is lost. The calls that have a body here are for what not every device has.
 */
class Device
{
public:
    virtual ~Device() = default;

    virtual const DriverProfile& profile() = 0;
    //! The other calls need the radio's channel to be below this.
    virtual size_t channels() { return 1; }
    virtual bool is_full_duplex() { return true; }
    virtual std::vector<Setting> settings() { return {}; }
    virtual Spans bandwidths() { return {}; }
    virtual Spans rates() { return {}; }
    virtual Spans frequencies() { return {}; }
    virtual Span gains() { return {}; }
    virtual std::vector<std::string> antennas() { return {}; }
    //! Whether it has a clock. The drivers that have one also obey the end of a burst.
    virtual bool keeps_time() { return false; }
    virtual long long time_ns() { return 0; }

    //! The analogue filter's width, and the rate of any channel. They are 0 if it does not say.
    virtual double bandwidth() { return 0; }
    virtual double rate_of(Direction /*direction*/, int /*channel*/) { return 0; }

    //! These four ask for a value and return the one that reads back, or 0 if none does.
    virtual double set_rate(double rate) = 0;
    virtual double set_bandwidth(double /*width*/) { return 0; }
    virtual double set_frequency(double /*frequency*/) { return 0; }
    //! It also turns automatic gain control off, which would override the gain.
    virtual double set_gain(double /*gain*/) { return 0; }
    //! Whether set_frequency() tells where the radio is, so that 0 from it is a failure.
    virtual bool tells_frequency() { return false; }
    virtual void write_setting(const Setting& /*setting*/, const std::string& /*value*/) {}
    virtual void set_antenna(const std::string& /*name*/) {}

    //! Starts streaming, and returns the samples in one of the driver's buffers.
    virtual size_t start() = 0;
    //! These two may move fewer samples than `count`. A burst ends only if all of them were taken.
    virtual Transfer read(link::Sample* samples, size_t count) = 0;
    virtual Transfer write(const link::Sample* samples,
                           size_t count,
                           std::optional<long long> time_ns,
                           bool ends_burst) = 0;
    //! The next thing that a transmitting driver has to report, without waiting.
    virtual Transfer::Event next_event() { return Transfer::Event::none; }
};

//! These throw with the cause if they cannot open the device.
std::unique_ptr<Device> open_soapy_device(const Radio& radio, Direction direction);
std::unique_ptr<Device> open_sound_card(const Radio& radio, Direction direction);

} // namespace gr::reedmuller::radio
