// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * librtlsdr with one R820T dongle and no USB, for the packaged SoapyRTLSDR to run on.
 *
 * RADIO_PPM is the crystal's error. RADIO_FAULT is absent, unplugged (transfers stop after 0.4 s)
 * or lossy (every fourth transfer is lost on the USB, which nothing reports).
 */
#include "air.h"

#include <rtl-sdr.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <utility>

using namespace stand_in;

struct rtlsdr_dev {
    std::atomic<bool> is_claimed = false, is_streaming = false;
    std::atomic<uint32_t> rate = 0, frequency = 0;
    int direct_sampling = 0, gain = 0, correction = 0;
};

namespace {

rtlsdr_dev the_dongle;

int set(const char* name, double value)
{
    note(name, value);
    return 0;
}

} // namespace

uint32_t rtlsdr_get_device_count() { return variable("RADIO_FAULT") == "absent" ? 0 : 1; }
const char* rtlsdr_get_device_name(uint32_t) { return "Generic RTL2832U OEM"; }
int rtlsdr_get_index_by_serial(const char*) { return 0; }
rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t*) { return RTLSDR_TUNER_R820T; }

int rtlsdr_get_device_usb_strings(uint32_t, char* maker, char* product, char* serial)
{
    std::snprintf(maker, 256, "Realtek");
    std::snprintf(product, 256, "RTL2838UHIDIR");
    std::snprintf(serial, 256, "00000001");
    return 0;
}

int rtlsdr_open(rtlsdr_dev_t** device, uint32_t)
{
    constexpr int usb_busy = -6;
    if (the_dongle.is_claimed.exchange(true)) {
        return usb_busy;
    }
    *device = &the_dongle;
    return 0;
}

int rtlsdr_close(rtlsdr_dev_t* device)
{
    device->is_claimed = false;
    device->direct_sampling = 0;
    return 0;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t* device, uint32_t frequency)
{
    const bool locks = device->direct_sampling != 0 || (frequency >= 24e6 && frequency <= 1766e6);
    device->frequency = locks ? frequency : 0;
    return locks ? set("frequency", frequency) : -1;
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t* device, uint32_t rate)
{
    if (rate <= 225000 || rate > 3200000 || (rate > 300000 && rate <= 900000)) {
        return -EINVAL;
    }
    // The chip divides its crystal by a number with 20 bits after the point.
    const double crystal = 28.8e6, divisor = std::floor(crystal / rate * 0x1p20) / 0x1p20;
    device->rate = static_cast<uint32_t>(crystal / divisor);
    return set("rate", device->rate);
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t* device, int ppm)
{
    return std::exchange(device->correction, ppm) == ppm ? -2 : set("correction", ppm);
}

int rtlsdr_get_tuner_gains(rtlsdr_dev_t*, int* gains)
{
    // In tenths of a dB. The driver looks only at the ends of the list.
    constexpr std::array some = { 0, 144, 297, 496 };
    if (gains) {
        std::copy(some.begin(), some.end(), gains);
    }
    return some.size();
}

int rtlsdr_set_tuner_gain(rtlsdr_dev_t* device, int gain)
{
    device->gain = gain;
    return set("gain", gain / 10.0);
}

int rtlsdr_set_direct_sampling(rtlsdr_dev_t* device, int input)
{
    device->direct_sampling = input;
    return set("direct_sampling", input);
}

uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t* device) { return device->frequency; }
uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t* device) { return device->rate; }
int rtlsdr_get_freq_correction(rtlsdr_dev_t* device) { return device->correction; }
int rtlsdr_get_tuner_gain(rtlsdr_dev_t* device) { return device->gain; }
int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t*, int manual) { return set("manual_gain", manual); }
int rtlsdr_set_tuner_bandwidth(rtlsdr_dev_t*, uint32_t width) { return set("bandwidth", width); }
int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t*, int, int) { return 0; }
int rtlsdr_set_agc_mode(rtlsdr_dev_t*, int on) { return set("digital_agc", on); }
int rtlsdr_set_bias_tee(rtlsdr_dev_t*, int on) { return set("bias", on); }
int rtlsdr_set_testmode(rtlsdr_dev_t*, int on) { return set("test_mode", on); }
//! An R820T has no use for it.
int rtlsdr_set_offset_tuning(rtlsdr_dev_t*, int) { return -2; }
int rtlsdr_reset_buffer(rtlsdr_dev_t*) { return 0; }
int rtlsdr_cancel_async(rtlsdr_dev_t* device)
{
    return device->is_streaming.exchange(false) ? 0 : -2;
}

int rtlsdr_read_async(
    rtlsdr_dev_t* device, rtlsdr_read_async_cb_t callback, void* context, uint32_t, uint32_t length)
{
    device->is_streaming = true;
    const std::string fault = variable("RADIO_FAULT");
    const double crystal = 1 + 1e-6 * std::stod(variable("RADIO_PPM", "0"));
    std::vector<Sample> samples(length / 2);
    std::vector<unsigned char> bytes(length);
    Air air;
    air.load();
    const double began = now(), rate = device->rate * crystal;
    for (size_t done = 0; device->is_streaming; done++) {
        const double due = static_cast<double>((done + 1) * samples.size()) / rate;
        if (fault == "unplugged" && due > 0.4) {
            break;
        }
        air.hear(samples.data(), done * samples.size(), samples.size(),
                 { rate, device->frequency * crystal }, rate);
        const auto* parts = reinterpret_cast<const float*>(samples.data());
        std::transform(parts, parts + length, bytes.begin(),
                       [](float part) { return static_cast<unsigned char>(128 + 127 * part); });
        pause_for(began + due - now());
        if (fault != "lossy" || done % 4 != 3) {
            callback(bytes.data(), length, context);
        }
    }
    device->is_streaming = false;
    return 0;
}
