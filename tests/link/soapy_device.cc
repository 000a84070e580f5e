// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * Stand-ins for five SoapySDR drivers, under their own names, with the ranges, queues and ways of
 * failing that their sources have. The air is the file "air" in the working folder, which a
 * receiver hears over and over. Each setting is appended to the file "settings".
 *
 * Device arguments: ppm (the crystal's error), and fault, which is one of
 *   absent     the driver finds no device          frozen_open  opening never returns
 *   busy       the stream cannot be started        stalled      it starts, but no sample moves
 *   unplugged  samples stop after 0.4 s of them    frozen       a read or a write never returns
 *   overflow   0.1 s of received samples are lost, once
 *
 * One thing is kinder than a radio: a transmitter whose queue runs dry waits, where a real one
 * would put zeros in the middle of a burst. A loaded machine would otherwise fail the tests.
 */
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <deque>
#include <fstream>
#include <thread>

namespace {

using Sample = std::complex<float>;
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

struct Profile {
    std::string name;
    RangeList rates;
    Range frequencies;
    Side tx, rx;
    //! The converter's largest value.
    float full_scale;
    std::string not_found;
    //! What setupStream() throws when busy. With none, activateStream() returns an error.
    std::string busy;
    //! Rates are this over a whole number, if it is not 0.
    double master_clock;
    bool reports_overflow, has_time;
};

RangeList whole_megahertz(int most)
{
    RangeList rates;
    for (int rate = 1; rate <= most; rate++) {
        rates.emplace_back(rate * 1e6, rate * 1e6);
    }
    return rates;
}

// clang-format off
const std::vector<Profile> profiles = {
    { "hackrf", whole_megahertz(20), { 0, 7.25e9 },
      { { 0, 61 }, { "TX/RX" }, 131072, 15, 4 }, { { 0, 116 }, { "TX/RX" }, 131072, 15 },
      127, "no hackrf device matches", "", 0, true, false },
    { "rtlsdr", { { 225001, 300000 }, { 900001, 3200000 } }, { 24e6, 1764e6 },
      {}, { { 0, 49.6 }, { "RX" }, 131072, 15, 0, true },
      127, "No RTL-SDR devices found!", "", 0, true, true },
    { "plutosdr", { { 25e6 / 384, 61.44e6 } }, { 70e6, 6e9 },
      { { 0, 89 }, { "A" }, 4096, 4 }, { { 0, 73 }, { "A_BALANCED" }, 65536, 4, 0, true },
      2047, "no device context found", "Unable to create buffer!", 0, false, false },
    { "lime", { { 100e3, 61.44e6 } }, { 0, 3.8e9 },
      { { -12, 64 }, { "NONE", "BAND1", "BAND2" }, 1020, 4112 },
      { { -12, 61 }, { "NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2" }, 1020, 4112 },
      2047, "Failed to make connection with ''", "SoapyLMS7::setupStream() failed", 0, false, true },
    // SoapyUHD passes everything on to UHD. These figures are for a fixed clock of 100 MHz.
    { "uhd", { { 100e6 / 512, 25e6 } }, { 50e6, 2.2e9 },
      { { 0, 25 }, { "TX/RX" }, 363, 722 }, { { 0, 38 }, { "TX/RX", "RX2" }, 363, 8000 },
      32767, "LookupError: KeyError: No devices found", "RuntimeError: cannot get a streamer",
      100e6, true, true },
};
// clang-format on

double now()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

void pause_for(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

//! The air file opens with this, and goes on with pairs of 16-bit integers.
struct Carrier {
    double rate = 1, frequency = 0;
};
constexpr float air_scale = 16384;

class TestRadio : public SoapySDR::Device
{
public:
    TestRadio(const Profile& profile, SoapySDR::Kwargs arguments)
        : d_profile(profile),
          d_fault(arguments["fault"]),
          d_crystal(arguments.count("ppm") ? 1 + 1e-6 * std::stod(arguments["ppm"]) : 1)
    {
        if (d_fault == "absent") {
            throw std::runtime_error(profile.not_found);
        }
        freeze_if("frozen_open");
    }

    size_t getNumChannels(int direction) const override { return side(direction).queue ? 1 : 0; }
    RangeList getSampleRateRange(int, size_t) const override { return d_profile.rates; }
    RangeList getFrequencyRange(int, size_t) const override { return { d_profile.frequencies }; }
    Range getGainRange(int direction, size_t) const override { return side(direction).gains; }
    Names listAntennas(int direction, size_t) const override { return side(direction).antennas; }
    bool hasGainMode(int direction, size_t) const override { return side(direction).has_agc; }
    double getSampleRate(int, size_t) const override { return d_rate; }

    void setSampleRate(int, size_t, double rate) override
    {
        const double clock = d_profile.master_clock;
        d_rate = clock > 0 ? clock / std::round(clock / rate) : rate;
        note("rate", rate);
    }
    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_frequency = frequency;
        note("frequency", frequency);
    }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    void setGainMode(int, size_t, bool automatic) override { note("agc", automatic); }
    void setAntenna(int, size_t, const std::string& name) override { note("antenna", name); }
    void setBandwidth(int, size_t, double width) override { note("bandwidth", width); }
    void setFrequencyCorrection(int, size_t, double ppm) override { note("correction", ppm); }
    void setDCOffsetMode(int, size_t, bool automatic) override { note("dc_removal", automatic); }
    void setDCOffset(int, size_t, const std::complex<double>& dc) override { note("dc", dc); }
    void setIQBalance(int, size_t, const std::complex<double>& iq) override { note("iq", iq); }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string&,
                                  const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        if (d_fault == "busy" && !d_profile.busy.empty()) {
            throw std::runtime_error(d_profile.busy);
        }
        d_side = side(direction);
        if (direction == SOAPY_SDR_TX) {
            const Carrier carrier{ d_rate * d_crystal, d_frequency * d_crystal };
            d_sent.open("air", std::ios::binary);
            d_sent.write(reinterpret_cast<const char*>(&carrier), sizeof carrier);
        } else {
            load_air();
        }
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    size_t getStreamMTU(SoapySDR::Stream*) const override { return d_side.buffer; }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override
    {
        d_start = now();
        return d_fault == "busy" ? SOAPY_SDR_STREAM_ERROR : 0;
    }

    //! What has not reached the antenna by now never does.
    int deactivateStream(SoapySDR::Stream*, int, long long) override
    {
        radiate();
        d_sent.close();
        return 0;
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t count,
                    int&,
                    long long,
                    long timeout_us) override
    {
        freeze_if("frozen");
        if (is_unplugged()) {
            return SOAPY_SDR_STREAM_ERROR;
        }
        const double period = static_cast<double>(d_side.buffer) / d_rate;
        const bool stalled = d_fault == "stalled";
        const double room_at = stalled ? (d_queue.size() < d_side.queue ? 0 : INFINITY)
                                       : d_last_leaves - period * static_cast<double>(d_side.queue);
        if (!wait_until(room_at, timeout_us)) {
            return SOAPY_SDR_TIMEOUT;
        }
        count = std::min(count, d_side.buffer - d_filling.size() / 2);
        const auto* parts = static_cast<const float*>(buffers[0]);
        std::transform(parts, parts + 2 * count, std::back_inserter(d_filling),
                       [](float part) { return static_cast<int16_t>(part * air_scale); });
        if (d_filling.size() == 2 * d_side.buffer) {
            d_last_leaves = stalled ? INFINITY : std::max(d_last_leaves, now()) + period;
            d_queue.emplace_back(d_last_leaves + period * static_cast<double>(d_side.beyond),
                                 std::move(d_filling));
            d_filling.clear();
        }
        radiate();
        d_position += count;
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t count,
                   int& flags,
                   long long& time_ns,
                   long timeout_us) override
    {
        freeze_if("frozen");
        if (skip_lost_samples() && d_profile.reports_overflow) {
            return SOAPY_SDR_OVERFLOW;
        }
        count = std::min(count, d_side.buffer - d_position % d_side.buffer);
        const size_t buffer_end = (d_position / d_side.buffer + 1) * d_side.buffer;
        const bool silent = d_fault == "stalled" || is_unplugged();
        if (!wait_until(silent ? INFINITY : d_start + seconds(buffer_end), timeout_us)) {
            return SOAPY_SDR_TIMEOUT;
        }
        flags = d_profile.has_time ? SOAPY_SDR_HAS_TIME : 0;
        time_ns = std::llround(1e9 * seconds(d_position));
        hear(static_cast<Sample*>(buffers[0]), count);
        d_position += count;
        return static_cast<int>(count);
    }

private:
    const Side& side(int direction) const
    {
        return direction == SOAPY_SDR_TX ? d_profile.tx : d_profile.rx;
    }

    double seconds(size_t samples) const { return static_cast<double>(samples) / d_rate; }
    bool is_unplugged() const { return d_fault == "unplugged" && seconds(d_position) > 0.4; }

    template <typename Value>
    static void note(const char* setting, const Value& value)
    {
        std::ofstream file("settings", std::ios::app);
        file.precision(12);
        file << setting << ' ' << value << '\n';
    }

    void freeze_if(const char* fault) const
    {
        while (d_fault == fault) {
            pause_for(1);
        }
    }

    static bool wait_until(double time, long timeout_us)
    {
        const double wait = time - now(), most = 1e-6 * static_cast<double>(timeout_us);
        pause_for(std::clamp(wait, 0.0, most));
        return wait <= most;
    }

    void radiate()
    {
        for (; !d_queue.empty() && d_queue.front().first <= now(); d_queue.pop_front()) {
            const std::vector<int16_t>& parts = d_queue.front().second;
            d_sent.write(reinterpret_cast<const char*>(parts.data()),
                         static_cast<std::streamsize>(parts.size() * sizeof(int16_t)));
        }
    }

    bool skip_lost_samples()
    {
        if (d_fault == "overflow" && d_position > 0) {
            d_fault.clear();
            d_position += static_cast<size_t>(0.1 * d_rate);
            return true;
        }
        const auto taken = static_cast<size_t>((now() - d_start) * d_rate);
        if (!d_fault.empty() || taken < d_position + d_side.buffer * d_side.queue) {
            return false;
        }
        d_position = taken;
        return true;
    }

    void load_air()
    {
        std::ifstream file("air", std::ios::binary | std::ios::ate);
        if (file.tellg() > static_cast<std::streamoff>(sizeof d_carrier)) {
            d_air.resize((static_cast<size_t>(file.tellg()) - sizeof d_carrier) / sizeof(int16_t));
            file.seekg(0).read(reinterpret_cast<char*>(&d_carrier), sizeof d_carrier);
            file.read(reinterpret_cast<char*>(d_air.data()),
                      static_cast<std::streamsize>(d_air.size() * sizeof(int16_t)));
        }
    }

    //! Linear interpolation serves, since the air has at least four samples a symbol.
    Sample air_at(double position) const
    {
        const auto whole = static_cast<size_t>(position);
        const int16_t* parts = &d_air[whole % (d_air.size() / 2 - 1) * 2];
        const Sample before(parts[0], parts[1]), after(parts[2], parts[3]);
        const auto share = static_cast<float>(position - static_cast<double>(whole));
        return (before + (after - before) * share) / air_scale;
    }

    float noise()
    {
        d_random = d_random * 1664525 + 1013904223;
        return static_cast<float>(d_random >> 8) / (1 << 24) - 0.5F;
    }

    //! The air at this radio's frequency and rate, with noise, a DC spike and its converter's
    //! steps.
    void hear(Sample* out, size_t count)
    {
        const double rate = d_rate * d_crystal;
        const double cycles = (d_carrier.frequency - d_frequency * d_crystal) / rate;
        const double turn = 2 * std::acos(-1.0), first = static_cast<double>(d_position);
        const std::complex<double> step = std::polar(1.0, turn * cycles);
        std::complex<double> phasor = std::polar(0.2, turn * std::fmod(cycles * first, 1));
        const bool audible = d_air.size() > 2 && std::abs(cycles) < 0.5;
        const auto converted = [&](float part) {
            return std::rint((part + 0.1F * noise() + 0.1F) * d_profile.full_scale) /
                   d_profile.full_scale;
        };
        for (size_t i = 0; i < count; i++, phasor *= step) {
            const double position = (first + static_cast<double>(i)) * d_carrier.rate / rate;
            const Sample signal = audible ? air_at(position) * Sample(phasor) : Sample();
            out[i] = { converted(signal.real()), converted(signal.imag()) };
        }
    }

    const Profile& d_profile;
    std::string d_fault;
    const double d_crystal;
    Side d_side;
    double d_rate = 1e6, d_frequency = 0, d_start = 0;
    size_t d_position = 0;

    std::vector<int16_t> d_filling;
    //! Full buffers, each with the time at which it reaches the antenna.
    std::deque<std::pair<double, std::vector<int16_t>>> d_queue;
    double d_last_leaves = 0;
    std::ofstream d_sent;

    Carrier d_carrier;
    std::vector<int16_t> d_air;
    uint32_t d_random = 1;
};

template <size_t Index>
SoapySDR::Registry entry()
{
    return { profiles[Index].name,
             [](const SoapySDR::Kwargs& arguments) { return SoapySDR::KwargsList{ arguments }; },
             [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* {
                 return new TestRadio(profiles[Index], arguments);
             },
             SOAPY_SDR_ABI_VERSION };
}

const SoapySDR::Registry entries[] = { entry<0>(), entry<1>(), entry<2>(), entry<3>(), entry<4>() };

} // namespace
