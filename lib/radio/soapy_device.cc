// SPDX-License-Identifier: GPL-3.0-or-later
//
// All use of SoapySDR. gr-soapy cannot tell its caller that a stream failed or overflowed, and
// waits for ever if one does not start.
#include "radio/device.h"
#include "radio/drivers.h"
#include "radio/settings.h"

#include <algorithm>
#include <stdexcept>

#ifdef REEDMULLER_WITH_SOAPYSDR

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>
#include <gnuradio/logger.h>

namespace gr::reedmuller::radio {
namespace {

//! Drivers' messages join GNU Radio's. Their bare U and O do not, since the blocks count those.
void pass_on_log(SoapySDRLogLevel level, const char* text)
{
    // Never freed, because a driver that was left behind may log while the program exits.
    static auto* const log = new gr::logger("soapysdr");
    if (level <= SOAPY_SDR_WARNING) {
        log->warn("{}", text);
    } else if (level != SOAPY_SDR_SSI) {
        log->info("{}", text);
    }
}

class SoapyDevice : public Device
{
public:
    SoapyDevice(const Radio& radio, Direction direction)
        : d_radio(radio),
          d_direction(code_of(direction)),
          d_channel(radio.channel),
          d_device(SoapySDR::Device::make(radio.device))
    {
    }

    SoapyDevice(const SoapyDevice&) = delete;
    SoapyDevice& operator=(const SoapyDevice&) = delete;

    ~SoapyDevice() override
    {
        if (d_stream) {
            while_closing([this] { d_device->deactivateStream(d_stream); });
            while_closing([this] { d_device->closeStream(d_stream); });
        }
        while_closing([this] { SoapySDR::Device::unmake(d_device); });
    }

    const DriverProfile& profile() override
    {
        if (!d_profile) {
            d_profile = profile_for(d_radio, d_device->getDriverKey(), d_device->getHardwareKey());
        }
        return *d_profile;
    }

    std::vector<Setting> settings() override
    {
        std::vector<Setting> all;
        for (const bool of_channel : { false, true }) {
            for (const SoapySDR::ArgInfo& one :
                 of_channel ? d_device->getSettingInfo(d_direction, d_channel)
                            : d_device->getSettingInfo()) {
                all.push_back(
                    { one.key, of_channel, one.type == SoapySDR::ArgInfo::BOOL, one.options });
            }
        }
        return all;
    }

    void write_setting(const Setting& setting, const std::string& value) override
    {
        if (setting.of_channel) {
            d_device->writeSetting(d_direction, d_channel, setting.key, value);
        } else {
            d_device->writeSetting(setting.key, value);
        }
    }

    Spans bandwidths() override
    {
        return spans(d_device->getBandwidthRange(d_direction, d_channel));
    }
    double bandwidth() override { return d_device->getBandwidth(d_direction, d_channel); }

    double set_bandwidth(double width) override
    {
        d_device->setBandwidth(d_direction, d_channel, width);
        return bandwidth();
    }

    size_t channels() override { return d_device->getNumChannels(d_direction); }
    bool is_full_duplex() override { return d_device->getFullDuplex(d_direction, d_channel); }
    Spans rates() override { return spans(d_device->getSampleRateRange(d_direction, d_channel)); }
    bool keeps_time() override { return d_device->hasHardwareTime(); }
    long long time_ns() override { return d_device->getHardwareTime(); }

    Spans frequencies() override
    {
        return spans(d_device->getFrequencyRange(d_direction, d_channel));
    }

    Span gains() override { return spans({ d_device->getGainRange(d_direction, d_channel) })[0]; }

    std::vector<std::string> antennas() override
    {
        return d_device->listAntennas(d_direction, d_channel);
    }

    double set_rate(double rate) override
    {
        d_device->setSampleRate(d_direction, d_channel, rate);
        return d_device->getSampleRate(d_direction, d_channel);
    }

    double rate_of(Direction direction, int channel) override
    {
        return d_device->getSampleRate(code_of(direction), channel);
    }

    double set_frequency(double frequency) override
    {
        d_device->setFrequency(d_direction, d_channel, frequency);
        return d_device->getFrequency(d_direction, d_channel);
    }

    bool tells_frequency() override
    {
        return !d_device->listFrequencies(d_direction, d_channel).empty();
    }

    void set_antenna(const std::string& name) override
    {
        d_device->setAntenna(d_direction, d_channel, name);
    }

    double set_gain(double gain) override
    {
        if (d_device->hasGainMode(d_direction, d_channel)) {
            d_device->setGainMode(d_direction, d_channel, false);
        }
        d_device->setGain(d_direction, d_channel, gain);
        return d_device->getGain(d_direction, d_channel);
    }

    size_t start() override
    {
        d_stream =
            d_device->setupStream(d_direction, SOAPY_SDR_CF32, { d_channel },
                                  pairs_in(profile().stream_args + "," + d_radio.stream_args));
        // This is how a HackRF reports that it is busy.
        if (const int code = d_device->activateStream(d_stream); code < 0) {
            throw std::runtime_error(SoapySDR::errToStr(code));
        }
        d_buffer = std::max<size_t>(1, d_device->getStreamMTU(d_stream));
        return d_buffer;
    }

    Transfer read(link::Sample* samples, size_t count) override
    {
        void* buffer = samples;
        int flags = 0;
        long long time = 0;
        // Small buffers never keep a call waiting, and one call for each would be slow.
        const size_t asked = count > d_buffer ? count : within_buffer(count);
        Transfer done =
            outcome(d_device->readStream(d_stream, &buffer, asked, flags, time, wait_us));
        d_position += done.samples;
        if (done.samples > 0 && (flags & SOAPY_SDR_HAS_TIME) != 0) {
            done.time_ns = time;
        }
        return done;
    }

    Transfer write(const link::Sample* samples,
                   size_t count,
                   std::optional<long long> time_ns,
                   bool ends_burst) override
    {
        const void* buffer = samples;
        const size_t offered = within_buffer(count);
        const bool ends = ends_burst && offered == count;
        int flags = (time_ns ? SOAPY_SDR_HAS_TIME : 0) | (ends ? SOAPY_SDR_END_BURST : 0);
        Transfer done = outcome(
            d_device->writeStream(d_stream, &buffer, offered, flags, time_ns.value_or(0), wait_us));
        done.samples = std::min(done.samples, offered);
        d_position += done.samples;
        return done;
    }

    Transfer::Event next_event() override
    {
        // A USRP also acknowledges each burst, which is passed over.
        constexpr int most_acknowledgements = 64;
        int code = 0;
        for (int i = 0; code == 0 && i < most_acknowledgements; i++) {
            size_t channels = 0;
            int flags = 0;
            long long time = 0;
            code = d_device->readStreamStatus(d_stream, channels, flags, time, 0);
        }
        return outcome(code).event;
    }

private:
    static constexpr long wait_us = 100000;

    static int code_of(Direction direction)
    {
        return direction == Direction::transmit ? SOAPY_SDR_TX : SOAPY_SDR_RX;
    }

    /*!
     * As many of `count` samples as fit the driver's present buffer. When a call spans two, and the
     * wait for the second times out, SoapyHackRF forgets to say that it has dealt with the first.
     */
    size_t within_buffer(size_t count) const
    {
        return std::min(count, d_buffer - d_position % d_buffer);
    }

    static Spans spans(const SoapySDR::RangeList& ranges)
    {
        Spans converted;
        for (const SoapySDR::Range& range : ranges) {
            converted.push_back({ range.minimum(), range.maximum() });
        }
        return converted;
    }

    static Transfer outcome(int code)
    {
        using Event = Transfer::Event;
        if (code >= 0) {
            return { static_cast<size_t>(code) };
        }
        const Event event = code == SOAPY_SDR_OVERFLOW     ? Event::overflow
                            : code == SOAPY_SDR_UNDERFLOW  ? Event::underflow
                            : code == SOAPY_SDR_TIME_ERROR ? Event::too_late
                                                           : Event::none;
        return { 0, event, SoapySDR::errToStr(code) };
    }

    //! A radio that was unplugged may throw at each step, and the later steps are still needed.
    template <typename Step>
    static void while_closing(const Step& step)
    {
        try {
            step();
        } catch (const std::exception& error) {
            SoapySDR::logf(SOAPY_SDR_DEBUG, "while closing: %s", error.what());
        }
    }

    const Radio d_radio;
    const int d_direction;
    const size_t d_channel;
    SoapySDR::Device* const d_device;
    std::optional<DriverProfile> d_profile;
    SoapySDR::Stream* d_stream = nullptr;
    size_t d_buffer = 1;
    uint64_t d_position = 0;
};

} // namespace

std::unique_ptr<Device> open_soapy_device(const Radio& radio, Direction direction)
{
    SoapySDR::registerLogHandler(pass_on_log);
    try {
        return std::make_unique<SoapyDevice>(radio, direction);
    } catch (const std::exception&) {
        if (SoapySDR::Registry::listMakeFunctions().count(radio.driver_name()) > 0) {
            throw;
        }
        throw std::runtime_error("SoapySDR has no driver '" + radio.driver_name() + "'; " +
                                 radio.driver_advice);
    }
}

} // namespace gr::reedmuller::radio

#else

namespace gr::reedmuller::radio {

std::unique_ptr<Device> open_soapy_device(const Radio& /*radio*/, Direction /*direction*/)
{
    throw std::runtime_error("gr-reedmuller was built without SoapySDR; install its headers "
                             "(libsoapysdr-dev on Debian) and build again");
}

} // namespace gr::reedmuller::radio

#endif
