// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"
#include "demapping/demapper.h"
#include "link/modem/stock_constellation.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/reedmuller/soft_demapper_cf.h>

#include <atomic>
#include <cfloat>
#include <cmath>
#include <mutex>

namespace gr::reedmuller {
namespace {

class SoftDemapper : public soft_demapper_cf
{
public:
    //! A symbol has `bits` bits, and is `samples` input items.
    SoftDemapper(size_t bits, size_t samples, float gain, std::optional<Demapper> demapper)
        : gr::sync_interpolator("reedmuller_soft_demapper",
                                io_signature::make(1, 1, sizeof(gr_complex)),
                                io_signature::make(1, 1, sizeof(float)),
                                bits),
          d_bits(static_cast<int>(bits)),
          d_samples(static_cast<int>(samples)),
          d_gain(checked_gain(gain)),
          d_demapper(std::move(demapper)),
          d_buffers(d_demapper ? symbols_a_call * bits : 0)
    {
        set_relative_rate(bits, samples);
        set_tag_propagation_policy(TPP_CUSTOM);
        message_port_register_out(d_snr_port);
    }

    float gain() const override { return d_gain; }
    void set_gain(float gain) override { d_gain = checked_gain(gain); }

    std::optional<double> level() const override { return reading().level; }
    std::optional<double> noise_power() const override { return reading().noise_power; }
    std::optional<double> snr_db() const override { return reading().snr_db; }

    void set_level(std::optional<double> level) override { give("level", d_given.level, level); }
    void set_noise_power(std::optional<double> noise_power) override
    {
        give("noise_power", d_given.noise_power, noise_power);
    }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

    bool start() override
    {
        if (d_demapper) {
            d_demapper->restart();
        }
        d_unreported = 0;
        return true;
    }

    // The base class takes a symbol for one sample, and GNU Radio's constellations may have more.
    int fixed_rate_ninput_to_noutput(int inputs) override { return inputs / d_samples * d_bits; }
    int fixed_rate_noutput_to_ninput(int outputs) override { return outputs / d_bits * d_samples; }
    void forecast(int outputs, gr_vector_int& required) override
    {
        required[0] = fixed_rate_noutput_to_ninput(outputs);
    }
    int general_work(int count,
                     gr_vector_int& /*available*/,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        work(count, inputs, outputs);
        consume_each(fixed_rate_noutput_to_ninput(count));
        return count;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* samples = static_cast<const gr_complex*>(inputs[0]);
        auto* soft = static_cast<float*>(outputs[0]);
        if (d_demapper) {
            write_ratios(*d_demapper, samples, count / d_bits, soft);
        } else {
            write_parts(samples, count / d_bits, soft);
        }
        move_tags(fixed_rate_noutput_to_ninput(count));
        return count;
    }

private:
    //! With fewer, the scheduler takes a good part of the time.
    static constexpr size_t symbols_a_call = 4096;
    static constexpr size_t symbols_between_reports = 4096;

    struct Reading {
        std::optional<double> level;
        std::optional<double> noise_power;
        std::optional<double> snr_db;
    };

    Reading reading() const
    {
        const std::lock_guard lock(d_mutex);
        return { d_given.level ? d_given.level : d_latest.level,
                 d_given.noise_power ? d_given.noise_power : d_latest.noise_power,
                 d_latest.snr_db };
    }

    void give(const char* name, std::optional<double>& setting, std::optional<double> value)
    {
        if (value && !d_demapper) {
            refuse(name, " needs a demapper that was made from a constellation");
        }
        if (value && !(*value >= 1e-60 && *value <= 1e60)) {
            refuse(name, " must be a number above 0, from 1e-60 to 1e60, not ", *value);
        }
        const std::lock_guard lock(d_mutex);
        setting = value;
    }

    void write_parts(const gr_complex* symbols, size_t count, float* soft) const
    {
        const float scale = d_gain * std::sqrt(static_cast<float>(d_bits));
        if (d_bits == 1) {
            for (size_t i = 0; i < count; i++) {
                soft[i] = scale * symbols[i].real();
            }
        } else {
            for (size_t i = 0; i < count; i++) {
                soft[2 * i] = scale * symbols[i].imag();
                soft[2 * i + 1] = scale * symbols[i].real();
            }
        }
    }

    void write_ratios(Demapper& demapper, const gr_complex* samples, size_t count, float* soft)
    {
        std::unique_lock lock(d_mutex);
        demapper.give(d_given.level, d_given.noise_power);
        lock.unlock();
        demapper.demap(samples, count, soft);
        if (const float gain = d_gain; gain != 1) {
            std::transform(soft, soft + count * d_bits, soft, [gain](float ratio) {
                return std::clamp(gain * ratio, -FLT_MAX, FLT_MAX);
            });
        }
        const auto levels = demapper.levels();
        const auto snr_db = demapper.snr_db();
        if (!levels || !snr_db) {
            return;
        }
        lock.lock();
        d_latest = { levels->level, levels->noise_power, snr_db };
        lock.unlock();
        d_unreported += count;
        if (d_unreported >= symbols_between_reports) {
            d_unreported %= symbols_between_reports;
            message_port_pub(d_snr_port, pmt::cons(pmt::mp("snr_db"), pmt::from_double(*snr_db)));
        }
    }

    //! The scheduler would put the end of a burst on a symbol's first bit.
    void move_tags(size_t samples)
    {
        get_tags_in_window(d_tags, 0, 0, samples);
        for (const tag_t& tag : d_tags) {
            const uint64_t first =
                nitems_written(0) + (tag.offset - nitems_read(0)) / d_samples * d_bits;
            add_item_tag(0, first + (stays_last(tag, d_tags) ? d_bits - 1 : 0), tag.key, tag.value,
                         tag.srcid);
        }
    }

    static float checked_gain(float gain)
    {
        if (!std::isfinite(gain) || gain <= 0) {
            refuse("gain must be a finite number above 0, not ", gain);
        }
        return gain;
    }

    const pmt::pmt_t d_snr_port = pmt::mp("snr");
    const int d_bits;
    const int d_samples;
    std::atomic<float> d_gain;
    std::optional<Demapper> d_demapper;
    size_t d_unreported = 0;
    OutputBuffers d_buffers;
    std::vector<tag_t> d_tags;

    mutable std::mutex d_mutex;
    Reading d_given;
    Reading d_latest;
};

} // namespace

soft_demapper_cf::sptr soft_demapper_cf::make(int bits_per_symbol, float gain)
{
    if (bits_per_symbol != 1 && bits_per_symbol != 2) {
        refuse("bits_per_symbol must be 1 (BPSK) or 2 (QPSK), not ", bits_per_symbol,
               "; for any other modulation, give its constellation object");
    }
    return gnuradio::make_block_sptr<SoftDemapper>(bits_per_symbol, 1, gain, std::nullopt);
}

soft_demapper_cf::sptr
soft_demapper_cf::make(const std::shared_ptr<digital::constellation>& constellation,
                       float gain,
                       std::optional<double> level,
                       std::optional<double> noise_power)
{
    const link::StockConstellation stock(constellation);
    const ConstellationModel model(stock.points_by_value(), stock.samples);
    sptr block = gnuradio::make_block_sptr<SoftDemapper>(model.bits(), model.samples(), gain,
                                                         Demapper(model));
    block->set_level(level);
    block->set_noise_power(noise_power);
    return block;
}

} // namespace gr::reedmuller
