// SPDX-License-Identifier: GPL-3.0-or-later
//
// What each driver's source says about its device, for the stand-ins in soapy_device.cc.
#pragma once

#include <SoapySDR/Types.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace stand_in {

using SoapySDR::Range;
using SoapySDR::RangeList;
using Names = std::vector<std::string>;

struct Side {
    Range gains;
    Names antennas;
    //! Samples in a buffer, and buffers in the queue.
    size_t buffer = 0, queue = 0;
    bool has_agc = false;
};

struct Filter {
    //! A width that is asked for is rounded down to one of these.
    RangeList widths;
    //! Its width until one is asked for: so many hertz, plus this share of the sample rate.
    double first = 0, share_of_rate = 0;
};

struct Profile {
    //! What follows driver=, and what the device then calls its driver and its hardware.
    std::string name, driver_key, hardware_key;
    RangeList rates;
    //! It goes to the nearest of these, unless it is a Pluto.
    Range frequencies;
    Side tx, rx;
    Filter filter;
    std::string not_found;
    //! What setupStream() throws when busy. With none, activateStream() returns an error.
    std::string busy;
    //! It stamps what it receives, and can time what it sends.
    bool keeps_time;
    bool reports_overflow, reports_underflow;
    //! One sample rate serves both directions.
    bool has_one_clock = true;
    size_t channels = 1;
    //! Those that are true or false, for the whole device; and those for one channel.
    Names switches = {}, channel_settings = {};
    //! Only the listed rates are granted. Otherwise any is.
    bool rounds_rate = false;
};

inline RangeList only(const std::vector<double>& values, double unit = 1)
{
    RangeList ranges;
    for (const double value : values) {
        ranges.emplace_back(value * unit, value * unit);
    }
    return ranges;
}

inline RangeList divisors_of(double clock, int least, int most)
{
    RangeList rates;
    for (int divisor = most; divisor >= least; divisor--) {
        rates.emplace_back(clock / divisor, clock / divisor);
    }
    return rates;
}

// clang-format off
inline const std::vector<Profile> profiles = {
    // It keeps the last program's filter, here a narrow one. soapy_device.cc has its other habits.
    { "plutosdr", "PlutoSDR", "ADALM-PLUTO", { { 25e6 / 384, 61.44e6 } }, { 70e6, 6e9 },
      { { 0, 89 }, { "A" }, 4096, 4 }, { { 0, 73 }, { "A_BALANCED" }, 65536, 4, true },
      { only({ 0.2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 }, 1e6), 0.2e6 },
      "no device context found", "Unable to create buffer!", false, false, false },
    { "lime", "FX3", "LimeSDR-USB", { { 100e3, 61.44e6 } }, { 0, 3.8e9 },
      { { -12, 64 }, { "NONE", "BAND1", "BAND2" }, 1020, 4112 },
      { { -12, 61 }, { "NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2" }, 1020, 4112 },
      { { { 1.4e6, 130e6 } }, 0, 1 },
      "Failed to make connection with ''", "SoapyLMS7::setupStream() failed",
      true, false, true, true, 2, {}, { "CALIBRATE", "ENABLE_GFIR_LPF" } },
    // SoapyUHD passes everything on to UHD. This is an N210, whose clock is fixed.
    { "uhd", "usrp2", "N210r4", divisors_of(100e6, 4, 512), { 50e6, 2.2e9 },
      { { 0, 25 }, { "TX/RX" }, 363, 722 }, { { 0, 38 }, { "TX/RX", "RX2" }, 363, 8000 },
      { only({ 40e6 }), 40e6 },
      "LookupError: KeyError: No devices found", "RuntimeError: cannot get a streamer",
      true, true, true, false, 1, {}, {}, true },
    // With type=b200. It lists the divisors of its present clock, and moves that for other rates.
    { "uhd", "b200", "B210", divisors_of(16e6, 1, 128), { 42e6, 6.008e9 },
      { { 0, 89.75 }, { "TX/RX" }, 2040, 16 }, { { 0, 76 }, { "TX/RX", "RX2" }, 2040, 2000 },
      { { { 0.2e6, 56e6 } }, 56e6 },
      "LookupError: KeyError: No devices found", "RuntimeError: cannot get a streamer",
      true, true, true, false, 2 },
    // The first generation. Nothing but this filter lies between its converter and its mixer.
    { "bladerf", "bladeRF", "bladerf1", { { 80e3, 10e6 }, { 10e6, 20e6 }, { 20e6, 40e6 } },
      { 237.5e6, 3.8e9 },
      { { 0, 56 }, { "TX" }, 4096, 32 }, { { 0, 61 }, { "RX" }, 4096, 32 },
      { { { 1.5e6, 28e6 } }, 28e6 },
      "bladerf_open_with_devinfo() failed -7", "setupStream() -5",
      true, true, true, false },
    { "sdrplay", "SDRplay", "RSP1A",
      { { 62500, 62500 }, { 250e3, 250e3 }, { 500e3, 500e3 }, { 1e6, 1e6 }, { 2e6, 10.66e6 } },
      { 1e3, 2e9 }, {}, { { 0, 48 }, { "RX" }, 65536, 8, true },
      { only({ 0.2, 0.3, 0.6, 1.536, 5, 6, 7, 8 }, 1e6), 0, 1 },
      "no available RSP devices found", "", false, true, false, true, 1, { "biasT_ctrl" } },
};
// clang-format on

//! The highest value up to `wanted`, or else the lowest.
inline double rounded_down(const RangeList& ranges, double wanted)
{
    double value = ranges.front().minimum();
    for (const Range& range : ranges) {
        value = range.minimum() <= wanted ? std::min(wanted, range.maximum()) : value;
    }
    return value;
}

inline double nearest(const RangeList& values, double wanted)
{
    const auto is_nearer = [wanted](const Range& a, const Range& b) {
        return std::abs(a.minimum() - wanted) < std::abs(b.minimum() - wanted);
    };
    return std::min_element(values.begin(), values.end(), is_nearer)->minimum();
}

} // namespace stand_in
