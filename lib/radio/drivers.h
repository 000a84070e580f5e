// SPDX-License-Identifier: GPL-3.0-or-later
//
// What the drivers' sources say, and SoapySDR's calls do not.
#pragma once

#include <gnuradio/reedmuller/radio.h>

namespace gr::reedmuller::radio {

/*!
 * The profile of the driver that a device's arguments name. If they name none that is known, as
 * with a server that chooses its own radio, it is that of the names that the open device gives.
 */
DriverProfile profile_for(const std::string& arguments,
                          const std::string& driver_key = "",
                          const std::string& hardware_key = "");

} // namespace gr::reedmuller::radio
