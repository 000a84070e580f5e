// SPDX-License-Identifier: GPL-3.0-or-later
//
// What the drivers' sources say, and SoapySDR's calls do not.
#pragma once

#include <gnuradio/reedmuller/radio.h>

namespace gr::reedmuller::radio {

//! What can be neither read back from a device nor measured.
struct DriverProfile {
    //! The lowest rate to choose. A HackRF accepts 1 MS/s, but its filters want 8.
    double rate = 0;
    //! Seconds that opening may take. A USRP first loads its firmware.
    double opening_seconds = 0;
    //! Digital filters remove the images that a wide analogue one would pass.
    bool removes_images = false;
    //! Its time stamps jump though nothing was lost, as SoapyRTLSDR's do.
    bool has_false_times = false;
    //! It reports whatever frequency it was asked for, so only its list says what it can do.
    bool repeats_frequency = false;
    //! Stream arguments without which it gives no I and Q.
    std::string stream_args = {};
};

/*!
 * The profile of the driver that a device's arguments name. If they name none that is known, as
 * with a server that chooses its own radio, it is that of the names that the open device gives.
 */
DriverProfile profile_for(const Radio& radio,
                          const std::string& driver_key = "",
                          const std::string& hardware_key = "");

} // namespace gr::reedmuller::radio
