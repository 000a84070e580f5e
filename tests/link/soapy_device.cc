// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * Stand-ins for SoapySDR drivers, under their own names, with the ranges, queues, filters and ways
 * of failing that their sources have. The beginning and end of each burst are appended to the file
 * "bursts", and each frequency that is radiated to "frequencies". A radio that sends and receives
 * at once hears itself. driver=remote reaches the others with no network.
 *
 * Device arguments: ppm (the crystal's error), and fault, which is one of
 *   absent     the driver finds no device          frozen_open  opening never returns
 *   busy       the stream cannot be started        stalled      it starts, but no sample moves
 *   unplugged  calls fail after 0.4 s of samples   frozen       a read or a write never returns
 *   hung       so do they, but each takes 0.5 s    slow         its link carries 60% of its rate
 *   overflow   0.1 s of received samples are lost, once
 *   slow_open  opening takes a second
 *
 * One thing is kinder than a radio: a transmitter whose queue runs dry waits, where a real one
 * would put zeros in the middle of a burst. A loaded machine would otherwise fail the tests.
 */
#include "air.h"
#include "driver_profiles.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Logger.h>
#include <SoapySDR/Registry.hpp>

#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <set>
#include <utility>

namespace {

using namespace stand_in;

//! USB lets only one object have a device, which its arguments stand for here.
class UsbClaim
{
public:
    UsbClaim(SoapySDR::Kwargs arguments, const std::string& refusal) : d_key(std::move(arguments))
    {
        const std::lock_guard lock(s_mutex);
        if (!s_claimed.insert(d_key).second) {
            throw std::runtime_error(refusal);
        }
    }
    UsbClaim(const UsbClaim&) = delete;
    UsbClaim& operator=(const UsbClaim&) = delete;
    ~UsbClaim()
    {
        const std::lock_guard lock(s_mutex);
        s_claimed.erase(d_key);
    }

private:
    static inline std::mutex s_mutex;
    static inline std::set<SoapySDR::Kwargs> s_claimed;
    const SoapySDR::Kwargs d_key;
};

//! The state of one direction.
struct Way {
    const Side& side;
    double rate = 30.72e6, width = 0, start = 0;
    double gain = side.gains.maximum();
    //! The frequency from each sample on.
    std::map<size_t, double> tuned = { { 0, 2.45e9 } };
    size_t position = 0;

    double frequency() const { return tuned.rbegin()->second; }
    double seconds(size_t samples) const { return static_cast<double>(samples) / rate; }
};

class TestRadio : public SoapySDR::Device
{
public:
    TestRadio(const Profile& profile, SoapySDR::Kwargs arguments)
        : d_claim(arguments, profile.not_found),
          d_profile(profile),
          d_is_pluto(profile.name == "plutosdr"),
          d_fault(arguments["fault"]),
          d_crystal(arguments.count("ppm") ? 1 + 1e-6 * std::stod(arguments["ppm"]) : 1),
          d_slowness(d_fault == "slow" ? 1 / 0.6 : 1)
    {
        if (d_fault == "absent") {
            throw std::runtime_error(profile.not_found);
        }
        freeze_if("frozen_open");
        pause_for(d_fault == "slow_open" ? 1 : 0.02);
    }

    size_t getNumChannels(int direction) const override
    {
        return side(direction).queue ? d_profile.channels : 0;
    }
    std::string getDriverKey() const override { return d_profile.driver_key; }
    std::string getHardwareKey() const override { return d_profile.hardware_key; }
    RangeList getBandwidthRange(int, size_t) const override { return d_profile.filter.widths; }
    double getBandwidth(int direction, size_t) const override
    {
        return filter_width(way(direction));
    }
    bool hasHardwareTime(const std::string&) const override { return d_profile.keeps_time; }
    long long getHardwareTime(const std::string&) const override
    {
        return std::llround(1e9 * (now() - d_tx.start));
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
    Names listFrequencies(int, size_t) const override { return { "RF" }; }
    double getSampleRate(int direction, size_t) const override { return way(direction).rate; }
    double getFrequency(int direction, size_t) const override { return way(direction).frequency(); }
    double getGain(int direction, size_t) const override { return way(direction).gain; }

    void setSampleRate(int direction, size_t, double rate) override
    {
        note("rate", rate);
        // SoapyPlutoSDR drops the error of each setting that the radio refuses.
        if (d_is_pluto && rounded_down(d_profile.rates, rate) != rate) {
            return;
        }
        way(direction).rate =
            d_profile.rounds_rate ? nearest(d_profile.rates, rate) : std::min(rate, 61.44e6);
        if (d_profile.has_one_clock && d_tx.rate != d_rx.rate) {
            way(direction == SOAPY_SDR_TX ? SOAPY_SDR_RX : SOAPY_SDR_TX).rate = way(direction).rate;
        }
    }
    void setFrequency(int direction, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        note("frequency", frequency);
        // A Pluto as sold takes less than its driver lists.
        if (d_is_pluto && (frequency < 325e6 || frequency > 3.8e9)) {
            return;
        }
        if (direction == SOAPY_SDR_TX) {
            radiate();
        }
        // What a receiver has taken by now stays in its queue, at the old frequency.
        Way& one = way(direction);
        one.tuned[one.start > 0 ? static_cast<size_t>((now() - one.start) * one.rate) : 0] =
            rounded_down({ d_profile.frequencies }, std::floor(frequency));
    }
    void setGain(int direction, size_t, double gain) override
    {
        way(direction).gain = gain;
        note("gain", gain);
    }
    void setGainMode(int, size_t, bool automatic) override { note("agc", automatic); }
    void setAntenna(int, size_t, const std::string& name) override { note("antenna", name); }
    void setBandwidth(int direction, size_t, double width) override
    {
        way(direction).width = width;
        note("bandwidth", filter_width(way(direction)));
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
        if (direction == SOAPY_SDR_TX) {
            d_antenna.open({ d_tx.rate * d_crystal, d_tx.frequency() * d_crystal });
        } else {
            d_air.load();
        }
        return reinterpret_cast<SoapySDR::Stream*>(&way(direction));
    }

    size_t getStreamMTU(SoapySDR::Stream* stream) const override { return way(stream).side.buffer; }

    int activateStream(SoapySDR::Stream* stream, int, long long, size_t) override
    {
        way(stream).start = now();
        return d_fault == "busy" ? SOAPY_SDR_STREAM_ERROR : 0;
    }

    //! What has not reached the antenna by now never does.
    int deactivateStream(SoapySDR::Stream* stream, int, long long) override
    {
        if (&way(stream) == &d_tx) {
            radiate();
            d_antenna.close();
        }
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
        const Side& side = d_tx.side;
        const size_t taken = std::min(count, side.buffer - d_filling.size() / 2);
        const bool ends_burst = taken == count && (flags & SOAPY_SDR_END_BURST) != 0;
        const bool pushes = ends_burst || d_filling.size() / 2 + taken == side.buffer;
        if (is_unplugged(d_tx) && (pushes || !d_is_pluto)) {
            pause_for(d_fault == "hung" ? 0.5 : 0);
            d_filling.clear();
            // SoapyPlutoSDR returns a log level, which reads as three samples taken.
            return d_is_pluto ? SOAPY_SDR_ERROR : SOAPY_SDR_STREAM_ERROR;
        }
        const double room_at = d_fault == "stalled"
                                   ? (d_queue.size() < side.queue ? 0 : INFINITY)
                                   : d_last_leaves - d_tx.seconds(side.buffer * side.queue);
        if (!wait_until(room_at, timeout_us)) {
            return SOAPY_SDR_TIMEOUT;
        }
        if (d_profile.keeps_time && (flags & SOAPY_SDR_HAS_TIME) != 0) {
            hold_until(time_ns);
        }
        // As in the drivers, a part beyond full scale wraps round.
        const auto* parts = static_cast<const float*>(buffers[0]);
        std::transform(parts, parts + 2 * taken, std::back_inserter(d_filling), [](float part) {
            return static_cast<int16_t>(static_cast<int16_t>(static_cast<int>(part * 32768)) / 2);
        });
        d_tx.position += taken;
        if (pushes) {
            queue_buffer(ends_burst);
        }
        radiate();
        return static_cast<int>(taken);
    }

    int readStreamStatus(SoapySDR::Stream*, size_t&, int&, long long&, long) override
    {
        radiate();
        return d_is_pluto ? SOAPY_SDR_NOT_SUPPORTED : std::exchange(d_status, SOAPY_SDR_TIMEOUT);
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
        const size_t buffer_end = (d_rx.position / d_rx.side.buffer + 1) * d_rx.side.buffer;
        const double full_at = d_rx.start + d_slowness * d_rx.seconds(buffer_end);
        const bool silent = d_fault == "stalled" || is_unplugged(d_rx);
        if (!wait_until(silent ? INFINITY : full_at, timeout_us)) {
            return SOAPY_SDR_TIMEOUT;
        }
        if (d_has_sent_more.exchange(false)) {
            d_air.load();
        }
        const auto later = d_rx.tuned.upper_bound(d_rx.position);
        const size_t end =
            std::min(buffer_end, later == d_rx.tuned.end() ? SIZE_MAX : later->first);
        count = std::min(count, end - d_rx.position);
        flags = d_profile.keeps_time ? SOAPY_SDR_HAS_TIME : 0;
        time_ns = std::llround(1e9 * d_rx.seconds(d_rx.position));
        d_air.hear(static_cast<Sample*>(buffers[0]), d_rx.position, count,
                   { d_rx.rate * d_crystal, std::prev(later)->second * d_crystal },
                   filter_width(d_rx));
        d_rx.position += count;
        return static_cast<int>(count);
    }

private:
    Way& way(int direction) { return direction == SOAPY_SDR_TX ? d_tx : d_rx; }
    const Way& way(int direction) const { return direction == SOAPY_SDR_TX ? d_tx : d_rx; }
    static Way& way(SoapySDR::Stream* stream) { return *reinterpret_cast<Way*>(stream); }
    const Side& side(int direction) const { return way(direction).side; }

    bool is_unplugged(const Way& one) const
    {
        return (d_fault == "unplugged" || d_fault == "hung") && one.seconds(one.position) > 0.4;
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

    double filter_width(const Way& one) const
    {
        const Filter& filter = d_profile.filter;
        const double asked =
            one.width > 0 ? one.width : filter.first + filter.share_of_rate * one.rate;
        return d_is_pluto ? asked : rounded_down(filter.widths, asked);
    }

    void hold_until(long long time_ns)
    {
        const double time = d_tx.start + 1e-9 * static_cast<double>(time_ns);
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
        if (d_is_pluto) {
            d_filling.resize(2 * d_tx.side.buffer);
        }
        const double lasts = d_slowness * d_tx.seconds(d_filling.size() / 2);
        d_last_leaves = d_fault == "stalled" ? INFINITY : std::max(d_last_leaves, now()) + lasts;
        d_queue.emplace_back(d_last_leaves, std::exchange(d_filling, {}));
        if (ends_burst) {
            note("ended", d_tx.position, "bursts");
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
            const Parts& parts = d_queue.front().second;
            d_antenna.radiate(parts);
            const bool was_loud = std::exchange(d_is_loud, !is_silent(parts));
            if (d_is_loud && std::exchange(d_radiated_at, d_tx.frequency()) != d_tx.frequency()) {
                note("radiated", d_radiated_at, "frequencies");
            }
            if ((was_loud && !d_is_loud) || (d_queue.size() == 1 && !d_in_burst)) {
                d_has_sent_more = true;
            }
        }
    }

    bool skip_lost_samples()
    {
        if (d_fault == "overflow" && d_rx.position > 0 && !std::exchange(d_has_overflowed, true)) {
            d_rx.position += static_cast<size_t>(0.1 * d_rx.rate);
            return true;
        }
        const auto taken = static_cast<size_t>((now() - d_rx.start) * d_rx.rate);
        if (!d_fault.empty() || taken < d_rx.position + d_rx.side.buffer * d_rx.side.queue) {
            return false;
        }
        note("lost", d_rx.seconds(taken - d_rx.position), "losses");
        d_rx.position = taken;
        return true;
    }

    const UsbClaim d_claim;
    const Profile& d_profile;
    const bool d_is_pluto;
    const std::string d_fault;
    const double d_crystal, d_slowness;
    Way d_tx{ d_profile.tx }, d_rx{ d_profile.rx };

    Parts d_filling;
    //! Full buffers, each with the time at which it reaches the antenna.
    std::deque<std::pair<double, Parts>> d_queue;
    double d_last_leaves = 0, d_radiated_at = 0;
    bool d_in_burst = false, d_is_loud = false;
    int d_status = SOAPY_SDR_TIMEOUT;
    Antenna d_antenna;

    Air d_air;
    std::atomic<bool> d_has_sent_more = false;
    bool d_has_overflowed = false;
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

const SoapySDR::Registry entries[] = { entry("plutosdr"), entry("lime"),
                                       entry("uhd"),      entry("bladerf"),
                                       entry("sdrplay"),  entry("remote", make_remote) };

} // namespace
