// SPDX-License-Identifier: GPL-3.0-or-later
//
// Chooses a radio's sample rate, filter and centre frequency, sets them, and reads them back.
#pragma once

#include "radio/device.h"
#include "radio/settings.h"
#include "radio/sharing.h"

#include <functional>

namespace gr::reedmuller::radio {

using Warn = std::function<void(const std::string&)>;

//! Where a device is set. Each call that takes the device throws Unsupported if that refuses.
class Tuning
{
public:
    //! Sets the rate, the frequency, a transmitter's gain, and the rest of `radio` if it is given.
    static Tuning
    set_up(Device& device, const Radio& radio, const Link& link, Claim& claim, const Warn& warn);

    //! Samples a second, by the device's own clock and by a true one.
    double rate() const { return d_rate; }
    double true_rate() const { return d_rate * d_crystal; }
    //! The signal's frequency, and how far above it the device's centre is, in hertz.
    double frequency() const { return d_frequency; }
    double offset() const { return d_offset; }
    std::optional<double> gain() const { return d_gain; }

    //! After a refusal, these two leave the device as it was.
    void retune(Device& device, double frequency);
    void set_gain(Device& device, double gain);

private:
    //! Sets the analogue filter if it was asked for, or would cut the signal or pass its images.
    void set_filter(Device& device, const Radio& radio, const Link& link, const Warn& warn);
    void tune(Device& device, double frequency);

    bool d_transmits = false;
    bool d_is_sound = false;
    double d_rate = 0;
    double d_crystal = 1;
    double d_frequency = 0;
    double d_offset = 0;
    //! An offset of our own choosing may go to either side.
    bool d_either_side = false;
    std::optional<double> d_gain;
};

} // namespace gr::reedmuller::radio
