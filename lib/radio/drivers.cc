// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/drivers.h"

#include "radio/settings.h"

#include <vector>

namespace gr::reedmuller::radio {
namespace {

struct Driver {
    std::string name;
    //! How the driver key or the hardware key of its devices may begin, in lower case.
    std::vector<std::string> marks;
    DriverProfile profile;
};

//! A USRP first loads its firmware, and a server may have one.
constexpr double usrp_opening_seconds = 90;

std::vector<Driver> known_drivers()
{
    std::vector<Driver> drivers;
    const auto add = [&](const char* name, double rate,
                         std::optional<double> filter_share) -> Driver& {
        drivers.push_back({ name, { name }, { rate, 0, 0, filter_share } });
        return drivers.back();
    };
    // It is mono unless told otherwise.
    add("audio", 0, 1).profile.stream_args = "chan=stereo_iq";
    // The first generation's filter is 28 MHz wide until it is set, and 1.5 MHz at least.
    add("bladerf", 4e6, 0);
    // Its filter is the next below three quarters of the rate.
    add("hackrf", 8e6, 0.5).profile.queue = size_t{ 15 } * 131072;
    add("lime", 4e6, 1).profile.queue = size_t{ 1 } << 22;
    // It keeps the filter of the last program that used it.
    add("plutosdr", 1e6, 0);
    add("rtlsdr", 2.048e6, 1).profile.has_false_times = true;
    // Its filter stays at 1.536 MHz up to 5 MS/s.
    add("sdrplay", 2e6, 0.3);
    Driver& uhd = add("uhd", 1e6, 1);
    uhd.marks = { "usrp", "b100", "b200", "e3x", "n3xx", "x300", "x4xx" };
    uhd.profile.opening_seconds = usrp_opening_seconds;
    uhd.profile.has_unlisted_rates = true;
    return drivers;
}

} // namespace

DriverProfile profile_for(const std::string& arguments,
                          const std::string& driver_key,
                          const std::string& hardware_key)
{
    static const std::vector<Driver> drivers = known_drivers();
    Pairs given = pairs_in(arguments);
    const std::string name = given[given["driver"] == "remote" ? "remote:driver" : "driver"];
    for (const Driver& driver : drivers) {
        if (driver.name == name) {
            return driver.profile;
        }
    }
    for (const Driver& driver : drivers) {
        for (const std::string& mark : driver.marks) {
            if (in_lower_case(driver_key).find(mark) == 0 ||
                in_lower_case(hardware_key).find(mark) == 0) {
                return driver.profile;
            }
        }
    }
    DriverProfile unknown;
    unknown.opening_seconds = name.empty() ? usrp_opening_seconds : 0;
    return unknown;
}

} // namespace gr::reedmuller::radio
