// SPDX-License-Identifier: GPL-3.0-or-later
//
// Chooses a radio's sample rate, filter and centre frequency, and sets what was asked for.
#pragma once

#include "radio/device.h"
#include "radio/settings.h"

#include <functional>

namespace gr::reedmuller::radio {

using Warn = std::function<void(const std::string&)>;

//! The signal that a radio is set up for.
struct Link {
    Direction direction;
    double symbol_rate;
    //! Samples a second at which it is made or read.
    double rate;
};

//! A device's rate and ranges, and from them where to tune it. Only set_up() calls the driver.
class Tuning
{
public:
    //! Sets the rate, the frequency, and the rest of `radio` as far as it is given.
    static Tuning set_up(Device& device, const Radio& radio, const Link& link, const Warn& warn);

    //! Samples a second, by the device's own clock and by a true one.
    double rate() const { return d_rate; }
    double true_rate() const { return d_rate * d_crystal; }

    //! How far above a signal at `frequency` the device's centre goes, in hertz.
    double offset(double frequency) const;
    //! The centre to ask the device for. Throws if it lacks that.
    double centre(double frequency) const;
    //! Throws if the device lacks the gain.
    void check_gain(double gain) const;

private:
    //! Sets the analogue filter if it was asked for, or would cut the signal or pass its images.
    void set_filter(Device& device, const Radio& radio, const Link& link, const Warn& warn);

    double d_rate = 0;
    double d_crystal = 1;
    double d_offset = 0;
    //! An offset of our own choosing may go to either side.
    bool d_either_side = false;
    Spans d_frequencies;
    Span d_gains{};
};

} // namespace gr::reedmuller::radio
