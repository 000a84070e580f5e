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
    //! Samples in a buffer, buffers in the queue, and buffers between the queue and the antenna.
    size_t buffer = 0, queue = 0, beyond = 0;
    bool has_agc = false;
};

struct Filter {
    //! A width that is asked for is rounded down to one of these.
    RangeList widths;
    //! Its width until one is asked for: so many hertz, plus this share of the sample rate.
    double first = 0, share_of_rate = 0;
};

//! How the time stamps of received samples are made. A true clock also times what is sent.
enum class Stamps { none, of_bytes, true_clock };

struct Profile {
    //! What follows driver=, and what the device then calls its driver and its hardware.
    std::string name, driver_key, hardware_key;
    RangeList rates;
    Range frequencies;
    Side tx, rx;
    Filter filter;
    //! The converter's largest value.
    float full_scale;
    std::string not_found;
    //! What setupStream() throws when busy. With none, activateStream() returns an error.
    std::string busy;
    Stamps stamps;
    bool reports_overflow, reports_underflow;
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
    { "hackrf", "HackRF", "HackRF One",
      only({ 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20 }, 1e6),
      { 0, 7.25e9 },
      { { 0, 61 }, { "TX/RX" }, 131072, 15, 4 }, { { 0, 116 }, { "TX/RX" }, 131072, 15 },
      { only({ 1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28 }, 1e6), 0, 0.75 },
      127, "no hackrf device matches", "", Stamps::none, true, true, 1, { "bias_tx" } },
    { "rtlsdr", "RTLSDR", "R820T", { { 225001, 300000 }, { 900001, 3200000 } }, { 24e6, 1764e6 },
      {}, { { 0, 49.6 }, { "RX" }, 131072, 15, 0, true }, { { { 0, 8e6 } }, 0, 1 },
      127, "No RTL-SDR devices found!", "", Stamps::of_bytes, true, false, 1,
      { "offset_tune", "iq_swap", "digital_agc", "biastee" } },
    // It keeps the last program's filter, here a narrow one.
    { "plutosdr", "PlutoSDR", "ADALM-PLUTO", { { 25e6 / 384, 61.44e6 } }, { 70e6, 6e9 },
      { { 0, 89 }, { "A" }, 4096, 4 }, { { 0, 73 }, { "A_BALANCED" }, 65536, 4, 0, true },
      { only({ 0.2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 }, 1e6), 0.2e6 },
      2047, "no device context found", "Unable to create buffer!", Stamps::none, false, false },
    { "lime", "FX3", "LimeSDR-USB", { { 100e3, 61.44e6 } }, { 0, 3.8e9 },
      { { -12, 64 }, { "NONE", "BAND1", "BAND2" }, 1020, 4112 },
      { { -12, 61 }, { "NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2" }, 1020, 4112 },
      { { { 1.4e6, 130e6 } }, 0, 1 },
      2047, "Failed to make connection with ''", "SoapyLMS7::setupStream() failed",
      Stamps::true_clock, false, true, 2, {}, { "CALIBRATE", "ENABLE_GFIR_LPF" } },
    // SoapyUHD passes everything on to UHD. This is an N210, whose clock is fixed.
    { "uhd", "usrp2", "N210r4", divisors_of(100e6, 4, 512), { 50e6, 2.2e9 },
      { { 0, 25 }, { "TX/RX" }, 363, 722 }, { { 0, 38 }, { "TX/RX", "RX2" }, 363, 8000 },
      { only({ 40e6 }), 40e6 },
      32767, "LookupError: KeyError: No devices found", "RuntimeError: cannot get a streamer",
      Stamps::true_clock, true, true, 1, {}, {}, true },
    // With type=b200. It lists the divisors of its present clock, and moves that for other rates.
    { "uhd", "b200", "B210", divisors_of(16e6, 1, 128), { 42e6, 6.008e9 },
      { { 0, 89.75 }, { "TX/RX" }, 2040, 16 }, { { 0, 76 }, { "TX/RX", "RX2" }, 2040, 2000 },
      { { { 0.2e6, 56e6 } }, 56e6 },
      32767, "LookupError: KeyError: No devices found", "RuntimeError: cannot get a streamer",
      Stamps::true_clock, true, true, 2 },
    // The first generation. Nothing but this filter lies between its converter and its mixer.
    { "bladerf", "bladeRF", "bladerf1", { { 80e3, 10e6 }, { 10e6, 20e6 }, { 20e6, 40e6 } },
      { 237.5e6, 3.8e9 },
      { { 0, 56 }, { "TX" }, 4096, 32 }, { { 0, 61 }, { "RX" }, 4096, 32 },
      { { { 1.5e6, 28e6 } }, 28e6 },
      2047, "bladerf_open_with_devinfo() failed -7", "setupStream() -5",
      Stamps::true_clock, true, true },
    { "sdrplay", "SDRplay", "RSP1A",
      { { 62500, 62500 }, { 250e3, 250e3 }, { 500e3, 500e3 }, { 1e6, 1e6 }, { 2e6, 10.66e6 } },
      { 1e3, 2e9 }, {}, { { 0, 48 }, { "RX" }, 65536, 8, 0, true },
      { only({ 0.2, 0.3, 0.6, 1.536, 5, 6, 7, 8 }, 1e6), 0, 1 },
      32767, "no available RSP devices found", "", Stamps::none, true, false, 1, { "biasT_ctrl" } },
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
