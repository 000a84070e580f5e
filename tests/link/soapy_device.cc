// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * Stand-ins for SoapySDR drivers, under their own names, with the ranges, queues, filters and ways
 * of failing that their sources have. The air is the file "air" in the working folder, which a
 * receiver hears over and over. Each setting is appended to the file "settings", and the beginning
 * and end of each burst to "bursts". driver=remote reaches the others with no network.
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
#include "driver_profiles.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <deque>
#include <fstream>
#include <map>
#include <thread>
#include <utility>

namespace {

using Sample = std::complex<float>;
using namespace stand_in;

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

    size_t getNumChannels(int direction) const override
    {
        return side(direction).queue ? d_profile.channels : 0;
    }
    std::string getDriverKey() const override { return d_profile.driver_key; }
    std::string getHardwareKey() const override { return d_profile.hardware_key; }
    RangeList getBandwidthRange(int, size_t) const override { return d_profile.filter.widths; }
    double getBandwidth(int, size_t) const override { return filter_width(); }
    bool hasHardwareTime(const std::string&) const override
    {
        return d_profile.stamps != Stamps::none;
    }
    long long getHardwareTime(const std::string&) const override
    {
        return std::llround(1e9 * (now() - d_start));
    }
    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        return described(d_profile.switches, SoapySDR::ArgInfo::BOOL);
    }
    SoapySDR::ArgInfoList getSettingInfo(int, size_t) const override
    {
        return described(d_profile.channel_settings, SoapySDR::ArgInfo::FLOAT);
    }
    RangeList getSampleRateRange(int, size_t) const override { return d_profile.rates; }
    RangeList getFrequencyRange(int, size_t) const override { return { d_profile.frequencies }; }
    Range getGainRange(int direction, size_t) const override { return side(direction).gains; }
    Names listAntennas(int direction, size_t) const override { return side(direction).antennas; }
    bool hasGainMode(int direction, size_t) const override { return side(direction).has_agc; }
    double getSampleRate(int, size_t) const override { return d_rate; }

    void setSampleRate(int, size_t, double rate) override
    {
        d_rate = d_profile.rounds_rate ? nearest(d_profile.rates, rate) : std::min(rate, 61.44e6);
        note("rate", rate);
    }
    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        // What the radio has taken by now stays in its queue, at the old frequency.
        d_tuned[d_start > 0 ? static_cast<size_t>((now() - d_start) * d_rate) : 0] = frequency;
        note("frequency", frequency);
    }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    void setGainMode(int, size_t, bool automatic) override { note("agc", automatic); }
    void setAntenna(int, size_t, const std::string& name) override { note("antenna", name); }
    void setBandwidth(int, size_t, double width) override
    {
        d_width = width;
        note("bandwidth", filter_width());
    }
    void writeSetting(const std::string& key, const std::string& value) override
    {
        note(key, value);
    }
    void
    writeSetting(int, size_t channel, const std::string& key, const std::string& value) override
    {
        note(key + "@" + std::to_string(channel), value);
    }
    void setFrequencyCorrection(int, size_t, double ppm) override { note("correction", ppm); }
    void setDCOffsetMode(int, size_t, bool automatic) override { note("dc_removal", automatic); }
    void setDCOffset(int, size_t, const std::complex<double>& dc) override { note("dc", dc); }
    void setIQBalance(int, size_t, const std::complex<double>& iq) override { note("iq", iq); }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string&,
                                  const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs& arguments) override
    {
        if (channels.at(0) > 0) {
            note("channel", channels[0]);
        }
        for (const auto& [key, value] : arguments) {
            note("stream:" + key, value);
        }
        if (d_fault == "busy" && !d_profile.busy.empty()) {
            throw std::runtime_error(d_profile.busy);
        }
        d_side = side(direction);
        if (direction == SOAPY_SDR_TX) {
            const Carrier carrier{ d_rate * d_crystal, d_tuned[0] * d_crystal };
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
                    int& flags,
                    long long time_ns,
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
        const bool has_clock = d_profile.stamps == Stamps::true_clock;
        if (has_clock && (flags & SOAPY_SDR_HAS_TIME) != 0) {
            hold_until(time_ns);
        }
        const size_t taken = std::min(count, d_side.buffer - d_filling.size() / 2);
        const auto* parts = static_cast<const float*>(buffers[0]);
        std::transform(parts, parts + 2 * taken, std::back_inserter(d_filling),
                       [](float part) { return static_cast<int16_t>(part * air_scale); });
        d_position += taken;
        const bool ends_burst = has_clock && taken == count && (flags & SOAPY_SDR_END_BURST) != 0;
        if (ends_burst || d_filling.size() == 2 * d_side.buffer) {
            queue_buffer(ends_burst);
        }
        radiate();
        return static_cast<int>(taken);
    }

    int readStreamStatus(SoapySDR::Stream*, size_t&, int&, long long&, long) override
    {
        radiate();
        return std::exchange(d_status, SOAPY_SDR_TIMEOUT);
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
        const auto later = d_tuned.upper_bound(d_position);
        count = later == d_tuned.end() ? count : std::min(count, later->first - d_position);
        flags = d_profile.stamps != Stamps::none ? SOAPY_SDR_HAS_TIME : 0;
        const size_t extra = d_profile.stamps == Stamps::of_bytes ? buffer_end - d_side.buffer : 0;
        time_ns = std::llround(1e9 * seconds(d_position + extra));
        hear(static_cast<Sample*>(buffers[0]), count, std::prev(later)->second);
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
    static void note(const std::string& setting, const Value& value, const char* path = "settings")
    {
        std::ofstream file(path, std::ios::app);
        file.precision(12);
        file << setting << ' ' << value << '\n';
    }

    static SoapySDR::ArgInfoList described(const Names& keys, SoapySDR::ArgInfo::Type type)
    {
        SoapySDR::ArgInfoList settings(keys.size());
        for (size_t i = 0; i < keys.size(); i++) {
            settings[i].key = keys[i];
            settings[i].type = type;
        }
        return settings;
    }

    double filter_width() const
    {
        const Filter& filter = d_profile.filter;
        return rounded_down(filter.widths,
                            d_width > 0 ? d_width : filter.first + filter.share_of_rate * d_rate);
    }

    void hold_until(long long time_ns)
    {
        const double time = d_start + 1e-9 * static_cast<double>(time_ns);
        note("timed", time_ns, "bursts");
        d_status = time < now() ? SOAPY_SDR_TIME_ERROR : d_status;
        d_last_leaves = std::max(d_last_leaves, time);
    }

    void queue_buffer(bool ends_burst)
    {
        if (d_in_burst && d_last_leaves < now() && d_profile.reports_underflow) {
            d_status = SOAPY_SDR_UNDERFLOW;
        }
        d_in_burst = !ends_burst;
        d_last_leaves = d_fault == "stalled"
                            ? INFINITY
                            : std::max(d_last_leaves, now()) + seconds(d_filling.size() / 2);
        d_queue.emplace_back(d_last_leaves + seconds(d_side.buffer * d_side.beyond),
                             std::exchange(d_filling, {}));
        if (ends_burst) {
            note("ended", d_position, "bursts");
        }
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
            d_sent.flush();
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
    //! steps. Its filter's edge is sharp.
    void hear(Sample* out, size_t count, double frequency)
    {
        const double rate = d_rate * d_crystal;
        const double cycles = (d_carrier.frequency - frequency * d_crystal) / rate;
        const double turn = 2 * std::acos(-1.0), first = static_cast<double>(d_position);
        const std::complex<double> step = std::polar(1.0, turn * cycles);
        std::complex<double> phasor = std::polar(0.2, turn * std::fmod(cycles * first, 1));
        const bool audible =
            d_air.size() > 2 && 2 * std::abs(cycles) < std::min(1.0, filter_width() / rate);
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
    double d_rate = 1e6, d_width = 0, d_start = 0;
    //! The frequency from each sample on.
    std::map<size_t, double> d_tuned = { { 0, 0 } };
    size_t d_position = 0;

    std::vector<int16_t> d_filling;
    //! Full buffers, each with the time at which it reaches the antenna.
    std::deque<std::pair<double, std::vector<int16_t>>> d_queue;
    double d_last_leaves = 0;
    bool d_in_burst = false;
    int d_status = SOAPY_SDR_TIMEOUT;
    std::ofstream d_sent;

    Carrier d_carrier;
    std::vector<int16_t> d_air;
    uint32_t d_random = 1;
};

//! Of the profiles of that name, the one whose type is asked for, or else the first.
SoapySDR::Device* make(const std::string& name, SoapySDR::Kwargs arguments)
{
    for (const Profile& profile : profiles) {
        if (profile.name == name &&
            (arguments["type"].empty() || arguments["type"] == profile.driver_key)) {
            return new TestRadio(profile, arguments);
        }
    }
    throw std::runtime_error("RemoteError: SoapySDR::Device::make() no match");
}

SoapySDR::Device* make_local(const SoapySDR::Kwargs& arguments)
{
    return make(arguments.at("driver"), arguments);
}

//! With no remote:driver a server takes the radio that it has, which here is the argument "has".
SoapySDR::Device* make_remote(const SoapySDR::Kwargs& arguments)
{
    return make(arguments.at(arguments.count("has") ? "has" : "remote:driver"), arguments);
}

SoapySDR::Registry entry(const std::string& name, SoapySDR::MakeFunction function = make_local)
{
    return { name,
             [](const SoapySDR::Kwargs& arguments) { return SoapySDR::KwargsList{ arguments }; },
             function, SOAPY_SDR_ABI_VERSION };
}

const SoapySDR::Registry entries[] = { entry("hackrf"),   entry("rtlsdr"),
                                       entry("plutosdr"), entry("lime"),
                                       entry("uhd"),      entry("bladerf"),
                                       entry("sdrplay"),  entry("remote", make_remote) };

} // namespace
