// SPDX-License-Identifier: GPL-3.0-or-later
//
// A sound card as a radio that is tuned to 0 Hz. GNU Radio's audio blocks do the work, but outside
// any flowgraph, since they wait for ever on a card that has stalled.
#include "radio/device.h"
#include "radio/settings.h"

#include <gnuradio/audio/sink.h>
#include <gnuradio/audio/source.h>
#include <gnuradio/logger.h>
#include <spdlog/sinks/ringbuffer_sink.h>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gr::reedmuller::radio {
namespace {

//! What GNU Radio logs while this lives. Its audio blocks tell a rate or a cause in no other way.
class OverheardLog
{
public:
    OverheardLog()
    {
        d_backend->add_sink(d_lines);
        logging::singleton().set_default_level(std::min(d_level, spdlog::level::info));
    }

    OverheardLog(const OverheardLog&) = delete;
    OverheardLog& operator=(const OverheardLog&) = delete;

    ~OverheardLog()
    {
        logging::singleton().set_default_level(d_level);
        d_backend->remove_sink(d_lines);
    }

    //! What follows `mark` in the latest line that has it.
    std::string after(const std::string& mark) const
    {
        std::string found;
        for (const auto& line : d_lines->last_raw()) {
            const std::string text(line.payload.data(), line.payload.size());
            if (const size_t at = text.find(mark); at != std::string::npos) {
                found = text.substr(at + mark.size());
            }
        }
        return found;
    }

private:
    static inline std::mutex s_one_at_a_time;
    const std::lock_guard<std::mutex> d_lock{ s_one_at_a_time };
    const log_level d_level = logging::singleton().default_level();
    const std::shared_ptr<spdlog::sinks::dist_sink_mt> d_backend =
        std::static_pointer_cast<spdlog::sinks::dist_sink_mt>(
            logging::singleton().default_backend());
    const std::shared_ptr<spdlog::sinks::ringbuffer_sink_mt> d_lines =
        std::make_shared<spdlog::sinks::ringbuffer_sink_mt>(32);
};

class SoundCard : public Device
{
public:
    SoundCard(const Radio& radio, Direction direction)
        : d_radio(radio), d_plays(direction == Direction::transmit)
    {
    }

    SoundCard(const SoundCard&) = delete;
    SoundCard& operator=(const SoundCard&) = delete;

    ~SoundCard() override
    {
        if (d_is_started) {
            d_block->stop();
        }
    }

    const DriverProfile& profile() override { return d_profile; }

    double set_rate(double rate) override
    {
        const OverheardLog log;
        const auto whole = static_cast<int>(std::lround(std::min(rate, 1e9)));
        try {
            d_block = d_plays
                          ? std::shared_ptr<sync_block>(audio::sink::make(whole, d_radio.device))
                          : audio::source::make(whole, d_radio.device);
        } catch (const std::runtime_error& error) {
            const std::string cause = log.after("]: ");
            throw Unsupported(in_full("cannot open ", name_of(d_radio), ": ",
                                      cause.empty() ? error.what() : cause, "; `",
                                      d_plays ? "aplay" : "arecord", " -L` lists the names"));
        }
        const std::string granted = log.after("Card requested ");
        return granted.empty() ? whole : std::stod(granted);
    }

    size_t start() override
    {
        const int channels = channels_to_use();
        if (!d_block->check_topology(d_plays ? channels : 0, d_plays ? 0 : channels) ||
            !d_block->start()) {
            throw std::runtime_error(in_full("it refuses ", channels, " channel(s)"));
        }
        d_is_started = true;
        const auto multiple = static_cast<size_t>(d_block->output_multiple());
        d_period = multiple * ((least_period - 1) / multiple + 1);
        d_channels.assign(channels, std::vector<float>(d_period));
        d_next = d_plays ? 0 : d_period;
        return d_period;
    }

    //! Two channels become I and Q, so that sound in either, or in both with any sign, is kept.
    Transfer read(link::Sample* samples, size_t count) override
    {
        if (d_next == d_period) {
            exchange_period();
        }
        count = std::min(count, d_period - d_next);
        for (size_t i = 0; i < count; i++, d_next++) {
            samples[i] = { d_channels[0][d_next],
                           d_channels.size() > 1 ? d_channels[1][d_next] : 0 };
        }
        return { count };
    }

    Transfer write(const link::Sample* samples,
                   size_t count,
                   std::optional<long long> /*time_ns*/,
                   bool /*ends_burst*/) override
    {
        count = std::min(count, d_period - d_next);
        for (std::vector<float>& channel : d_channels) {
            std::transform(samples, samples + count, &channel[d_next],
                           [](link::Sample sample) { return sample.real(); });
        }
        d_next += count;
        if (d_next == d_period) {
            exchange_period();
        }
        return { count };
    }

private:
    static constexpr size_t least_period = 64;
    //! A device that offers this many channels is a sound server or a converter, not a card.
    static constexpr int converter_channels = 32;

    int channels_to_use() const
    {
        const auto offered = d_plays ? d_block->input_signature() : d_block->output_signature();
        // For one channel of a stereo card, GNU Radio adds the two in an integer, which wraps.
        const bool is_stereo =
            !d_plays && offered->max_streams() >= 2 && offered->max_streams() < converter_channels;
        return std::max(offered->min_streams(), is_stereo ? 2 : 1);
    }

    void exchange_period()
    {
        for (d_next = 0; d_next < d_period;) {
            gr_vector_const_void_star inputs;
            gr_vector_void_star outputs;
            for (std::vector<float>& channel : d_channels) {
                d_plays ? inputs.push_back(&channel[d_next]) : outputs.push_back(&channel[d_next]);
            }
            const int done = d_block->work(static_cast<int>(d_period - d_next), inputs, outputs);
            if (done < 0) {
                throw std::runtime_error("it has stopped");
            }
            d_next += static_cast<size_t>(done);
        }
        d_next = 0;
    }

    const Radio d_radio;
    const bool d_plays;
    const DriverProfile d_profile = profile_for(d_radio);
    std::shared_ptr<sync_block> d_block;
    bool d_is_started = false;
    //! The blocks take and give whole periods. This holds one, and d_next is the place in it.
    std::vector<std::vector<float>> d_channels;
    size_t d_period = 0;
    size_t d_next = 0;
};

} // namespace

std::unique_ptr<Device> open_sound_card(const Radio& radio, Direction direction)
{
    return std::make_unique<SoundCard>(radio, direction);
}

} // namespace gr::reedmuller::radio
