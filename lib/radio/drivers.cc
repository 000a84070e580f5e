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
constexpr double usual_sound_rate = 48000;

std::vector<Driver> known_drivers()
{
    std::vector<Driver> drivers;
    const auto add = [&](const char* name, double rate) -> Driver& {
        drivers.push_back({ name, { name }, { rate } });
        return drivers.back();
    };
    // It is mono unless told otherwise.
    add("audio", 0).profile.stream_args = "chan=stereo_iq";
    // Its narrowest filter is 1.5 MHz wide.
    add("bladerf", 4e6);
    // Release 0.3.3 also crashes while it logs that a frequency was refused.
    add("hackrf", 8e6).profile.repeats_frequency = true;
    add("lime", 4e6).profile.removes_images = true;
    add("plutosdr", 1e6);
    add("rtlsdr", 2.048e6).profile.has_false_times = true;
    add("sdrplay", 2e6);
    Driver& uhd = add("uhd", 1e6);
    uhd.marks = { "usrp", "b100", "b200", "e3x", "n3xx", "x300", "x4xx" };
    uhd.profile.opening_seconds = usrp_opening_seconds;
    uhd.profile.removes_images = true;
    return drivers;
}

} // namespace

DriverProfile
profile_for(const Radio& radio, const std::string& driver_key, const std::string& hardware_key)
{
    static const std::vector<Driver> drivers = known_drivers();
    if (radio.sound) {
        return { usual_sound_rate };
    }
    Pairs given = pairs_in(radio.device);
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
