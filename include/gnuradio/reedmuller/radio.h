// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <optional>
#include <string>

namespace gr::reedmuller {

//! A SoapySDR device or a sound card, and its settings.
struct REEDMULLER_API Radio {
    //! The device's arguments, such as "driver=hackrf". They must name the driver.
    std::string device;
    //! The signal's frequency in hertz.
    double frequency = 0;
    //! The device's samples a second. The default is a rate that it is specified for.
    std::optional<double> rate = std::nullopt;
    //! In dB, on the driver's scale. With none, a transmitter gets its lowest.
    std::optional<double> gain = std::nullopt;
    //! The driver's name for it. With none, it stays as it is.
    std::optional<std::string> antenna = std::nullopt;
    //! How fast the device's crystal runs, in parts per million.
    double ppm = 0;
    /*!
     * How far above the signal to tune, in hertz. By default a receiver that has band to spare
     * moves its DC spike out of the way, and a transmitter stays on centre.
     */
    std::optional<double> tune_offset = std::nullopt;
    //! Seconds without progress after which the device has failed.
    double patience = 6;
    //! The analogue filter's width in hertz. By default it is set only if it would do harm.
    std::optional<double> bandwidth = std::nullopt;
    //! Which of the device's receivers or transmitters to use, from 0.
    int channel = 0;
    //! The driver's own settings, such as "biastee=true,offset_tune=true".
    std::string settings = {};
    //! The driver's stream arguments, such as "buffers=32".
    std::string stream_args = {};
    //! The device is a sound card, such as "default", and the frequency is the carrier's pitch.
    bool sound = false;
    //! How to get the driver, for the message that says that SoapySDR lacks it.
    std::string driver_advice = "check the name, or install it";

    //! What follows driver= in the arguments, or nothing.
    std::string driver_name() const;
    //! Throws std::invalid_argument if no device could have these settings.
    void check() const;
};

/*!
 * \brief True rates and frequencies over the nominal ones.
 * \param ppm how fast a crystal runs, from -1000 to 1000
 * \return the ratio
 */
REEDMULLER_API double crystal_factor(double ppm);

//! The link's signal is this many symbol rates wide.
constexpr double signal_width = 1.35;
//! Resampling passes this share of the lower of its two rates flat. Aliases fall outside it.
constexpr double flat_share = 0.8;

/*!
 * \brief Throws std::invalid_argument if the link's signal does not fit a band.
 * \param rate the band's samples a second
 * \param symbol_rate in baud
 * \param offset how far the signal is from the band's centre, in hertz
 */
REEDMULLER_API void require_room(double rate, double symbol_rate, double offset = 0);

} // namespace gr::reedmuller
