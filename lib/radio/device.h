// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <gnuradio/reedmuller/radio.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::reedmuller::radio {

enum class Direction { transmit, receive };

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
 * One channel of a radio, in one direction. Any call may throw what the driver throws, or never
 * return. Destroying it stops the stream at once, and what the driver has queued is lost.
 */
class Device
{
public:
    virtual ~Device() = default;

    virtual const DriverProfile& profile() = 0;
    //! The other calls need the radio's channel to be below this.
    virtual size_t channels() = 0;
    virtual std::vector<Setting> settings() = 0;
    virtual Spans bandwidths() = 0;
    //! The analogue filter's width, or 0 if the driver does not say.
    virtual double bandwidth() = 0;
    virtual Spans rates() = 0;
    virtual Spans frequencies() = 0;
    virtual Span gains() = 0;
    virtual std::vector<std::string> antennas() = 0;
    //! Whether it has a clock. The drivers that have one also obey the end of a burst.
    virtual bool keeps_time() = 0;
    virtual long long time_ns() = 0;

    //! Asks for a sample rate, and returns the one that was granted.
    virtual double set_rate(double rate) = 0;
    //! Asks for a width, and returns bandwidth().
    virtual double set_bandwidth(double width) = 0;
    virtual void write_setting(const Setting& setting, const std::string& value) = 0;
    virtual void set_frequency(double frequency) = 0;
    virtual void set_antenna(const std::string& name) = 0;
    //! Also turns automatic gain control off, which would override it.
    virtual void set_gain(double gain) = 0;

    //! Starts streaming, and returns the samples in one of the driver's buffers.
    virtual size_t start() = 0;
    //! These two wait for at most a tenth of a second.
    virtual Transfer read(link::Sample* samples, size_t count) = 0;
    virtual Transfer write(const link::Sample* samples,
                           size_t count,
                           std::optional<long long> time_ns,
                           bool ends_burst) = 0;
    //! The next thing that a transmitting driver has to report, without waiting.
    virtual Transfer::Event next_event() = 0;
};

//! Opens the device through SoapySDR. Throws with the cause if it cannot.
std::unique_ptr<Device> open_device(const Radio& radio, Direction direction);

} // namespace gr::reedmuller::radio
