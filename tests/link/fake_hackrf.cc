// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * libhackrf 2022.09 with one HackRF One and no USB, for the packaged SoapyHackRF to run on.
 *
 * RADIO_PPM is the crystal's error. RADIO_FAULT is absent, busy (the stream cannot be started) or
 * unplugged (transfers stop after 0.2 s).
 *
 * One thing is kinder than a radio: a transfer of only zeros takes no time on the air. On a loaded
 * machine the driver puts such transfers in the middle of a burst.
 */
#include "air.h"

#include <libhackrf/hackrf.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <deque>
#include <memory>

using namespace stand_in;

struct hackrf_device {
    std::atomic<bool> is_claimed = false, is_streaming = false;
    std::thread transfers;
    std::atomic<double> rate = 10e6, frequency = 900e6, filter = 1.75e6;
    //! The firmware starts the transmitter at its highest gain.
    uint32_t tx_gain = 47, amplifier = 0;
};

namespace {

constexpr int transfer_bytes = 262144;
constexpr size_t transfer_samples = transfer_bytes / 2, transfers_in_flight = 4;
constexpr std::array<uint32_t, 16> filters = { 1750000,  2500000,  3500000,  5000000,
                                               5500000,  6000000,  7000000,  8000000,
                                               9000000,  10000000, 12000000, 14000000,
                                               15000000, 20000000, 24000000, 28000000 };

hackrf_device& the_radio()
{
    static auto* radio = new hackrf_device;
    return *radio;
}

Carrier carrier_of(const hackrf_device& radio)
{
    const double crystal = 1 + 1e-6 * std::stod(variable("RADIO_PPM", "0"));
    return { radio.rate * crystal, radio.frequency * crystal };
}

//! Calls `complete` at the end of each transfer, for as long as it returns 0.
template <typename Complete>
int start(hackrf_device* radio, Complete complete)
{
    if (variable("RADIO_FAULT") == "busy") {
        return HACKRF_ERROR_LIBUSB;
    }
    radio->is_streaming = true;
    radio->transfers = std::thread([=]() mutable {
        const double began = now(), period = transfer_samples / carrier_of(*radio).rate;
        const double last = variable("RADIO_FAULT") == "unplugged" ? 0.2 : INFINITY;
        for (double done = period; done < last; done += period) {
            pause_for(began + done - now());
            if (!radio->is_streaming || complete() != 0) {
                break;
            }
        }
        radio->is_streaming = false;
    });
    return HACKRF_SUCCESS;
}

//! The transfers in flight are cancelled.
int stop(hackrf_device* radio)
{
    radio->is_streaming = false;
    if (radio->transfers.joinable()) {
        radio->transfers.join();
    }
    return HACKRF_SUCCESS;
}

int call(hackrf_sample_block_cb_fn callback, void* context, std::vector<int8_t>& bytes)
{
    hackrf_transfer transfer{ &the_radio(),   reinterpret_cast<uint8_t*>(bytes.data()),
                              transfer_bytes, transfer_bytes,
                              context,        context };
    return callback(&transfer);
}

int set(const char* name, double value, double highest)
{
    if (value > highest) {
        return HACKRF_ERROR_INVALID_PARAM;
    }
    note(name, value);
    return HACKRF_SUCCESS;
}

} // namespace

int hackrf_init() { return HACKRF_SUCCESS; }
int hackrf_exit() { return HACKRF_SUCCESS; }
const char* hackrf_error_name(hackrf_error) { return "USB error"; }
const char* hackrf_board_id_name(hackrf_board_id) { return "HackRF One"; }
void hackrf_device_list_free(hackrf_device_list_t* list) { delete list; }

hackrf_device_list_t* hackrf_device_list()
{
    auto* list = new hackrf_device_list_t();
    list->devicecount = variable("RADIO_FAULT") == "absent" ? 0 : 1;
    return list;
}

int hackrf_device_list_open(hackrf_device_list_t*, int, hackrf_device** device)
{
    return hackrf_open_by_serial(nullptr, device);
}

int hackrf_open_by_serial(const char* const, hackrf_device** device)
{
    if (the_radio().is_claimed.exchange(true)) {
        return HACKRF_ERROR_LIBUSB;
    }
    *device = &the_radio();
    return HACKRF_SUCCESS;
}

int hackrf_close(hackrf_device* device)
{
    stop(device);
    device->is_claimed = false;
    return HACKRF_SUCCESS;
}

int hackrf_board_id_read(hackrf_device*, uint8_t* value)
{
    *value = 2;
    return HACKRF_SUCCESS;
}

int hackrf_version_string_read(hackrf_device*, char* version, uint8_t length)
{
    std::snprintf(version, length, "2022.09.1");
    return HACKRF_SUCCESS;
}

int hackrf_board_partid_serialno_read(hackrf_device*, read_partid_serialno_t* numbers)
{
    *numbers = { { 1, 2 }, { 0, 0, 3, 4 } };
    return HACKRF_SUCCESS;
}

int hackrf_si5351c_read(hackrf_device*, uint16_t, uint16_t* value)
{
    *value = 0x51;
    return HACKRF_SUCCESS;
}

uint32_t hackrf_compute_baseband_filter_bw(const uint32_t width)
{
    return *std::prev(std::upper_bound(filters.begin() + 1, filters.end(), width));
}

uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(const uint32_t width)
{
    return *std::prev(std::lower_bound(filters.begin() + 1, filters.end(), width));
}

int hackrf_set_baseband_filter_bandwidth(hackrf_device* device, const uint32_t width)
{
    device->filter = width;
    return set("bandwidth", width, INFINITY);
}

int hackrf_set_sample_rate(hackrf_device* device, const double rate)
{
    device->rate = rate;
    device->filter = hackrf_compute_baseband_filter_bw(static_cast<uint32_t>(0.75 * rate));
    return set("rate", rate, INFINITY);
}

int hackrf_set_freq(hackrf_device* device, const uint64_t frequency)
{
    // The firmware stalls the request.
    if (set("frequency", static_cast<double>(frequency), 7250e6) != HACKRF_SUCCESS) {
        return HACKRF_ERROR_LIBUSB;
    }
    device->frequency = static_cast<double>(frequency);
    return HACKRF_SUCCESS;
}

int hackrf_set_txvga_gain(hackrf_device* device, uint32_t gain)
{
    device->tx_gain = gain <= 47 ? gain : device->tx_gain;
    return set("tx_gain", gain, 47);
}

int hackrf_set_amp_enable(hackrf_device* device, const uint8_t is_on)
{
    device->amplifier = is_on ? 14 : 0;
    return HACKRF_SUCCESS;
}

int hackrf_set_lna_gain(hackrf_device*, uint32_t gain) { return set("lna_gain", gain, 40); }
int hackrf_set_vga_gain(hackrf_device*, uint32_t gain) { return set("vga_gain", gain, 62); }
int hackrf_set_antenna_enable(hackrf_device*, const uint8_t is_on) { return set("bias", is_on, 1); }
int hackrf_stop_rx(hackrf_device* device) { return stop(device); }
int hackrf_stop_tx(hackrf_device* device) { return stop(device); }

int hackrf_is_streaming(hackrf_device* device)
{
    return device->is_streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}

int hackrf_start_tx(hackrf_device* device, hackrf_sample_block_cb_fn callback, void* context)
{
    note("gain_on_air", device->tx_gain + device->amplifier);
    std::deque in_flight(transfers_in_flight, std::vector<int8_t>(transfer_bytes));
    for (std::vector<int8_t>& bytes : in_flight) {
        call(callback, context, bytes);
    }
    Antenna antenna;
    antenna.open(carrier_of(*device));
    return start(device, [=, antenna = std::make_shared<Antenna>(std::move(antenna))]() mutable {
        std::vector<int8_t> bytes = std::move(in_flight.front());
        in_flight.pop_front();
        Parts parts(bytes.size());
        std::transform(bytes.begin(), bytes.end(), parts.begin(),
                       [](int8_t part) { return static_cast<int16_t>(part * 128); });
        if (!is_silent(parts)) {
            antenna->radiate(parts);
        }
        return call(callback, context, in_flight.emplace_back(std::move(bytes)));
    });
}

int hackrf_start_rx(hackrf_device* device, hackrf_sample_block_cb_fn callback, void* context)
{
    Air air;
    air.load();
    return start(device, [=, first = size_t{ 0 }]() mutable {
        std::vector<Sample> samples(transfer_samples);
        air.hear(samples.data(), first, samples.size(), carrier_of(*device), device->filter);
        first += samples.size();
        const auto* parts = reinterpret_cast<const float*>(samples.data());
        std::vector<int8_t> bytes(transfer_bytes);
        std::transform(parts, parts + transfer_bytes, bytes.begin(),
                       [](float part) { return static_cast<int8_t>(127 * part); });
        return call(callback, context, bytes);
    });
}
