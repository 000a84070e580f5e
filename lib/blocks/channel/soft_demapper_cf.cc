// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/radio_tags.h"
#include "blocks/runtime/scheduler.h"
#include "code/refuse.h"

#include <gnuradio/reedmuller/soft_demapper_cf.h>

#include <atomic>
#include <cmath>

namespace gr::reedmuller {
namespace {

class SoftDemapper : public soft_demapper_cf
{
public:
    SoftDemapper(int bits_per_symbol, float gain)
        : gr::sync_interpolator("reedmuller_soft_demapper",
                                io_signature::make(1, 1, sizeof(gr_complex)),
                                io_signature::make(1, 1, sizeof(float)),
                                bits_per_symbol),
          d_gain(checked(gain))
    {
        set_tag_propagation_policy(TPP_CUSTOM);
    }

    float gain() const override { return d_gain; }
    void set_gain(float gain) override { d_gain = checked(gain); }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* symbols = static_cast<const gr_complex*>(inputs[0]);
        auto* soft = static_cast<float*>(outputs[0]);
        const float scale = d_gain * std::sqrt(static_cast<float>(interpolation()));
        if (interpolation() == 1) {
            for (int i = 0; i < count; i++) {
                soft[i] = scale * symbols[i].real();
            }
        } else {
            for (int i = 0; i < count / 2; i++) {
                soft[2 * i] = scale * symbols[i].imag();
                soft[2 * i + 1] = scale * symbols[i].real();
            }
        }
        move_tags(count / interpolation());
        return count;
    }

private:
    //! The scheduler would put the end of a burst on a symbol's first bit.
    void move_tags(size_t symbols)
    {
        get_tags_in_window(d_tags, 0, 0, symbols);
        for (const tag_t& tag : d_tags) {
            const uint64_t first =
                nitems_written(0) + (tag.offset - nitems_read(0)) * interpolation();
            add_item_tag(0, first + (stays_last(tag, d_tags) ? interpolation() - 1 : 0), tag.key,
                         tag.value, tag.srcid);
        }
    }

    static float checked(float gain)
    {
        if (!std::isfinite(gain) || gain <= 0) {
            refuse("gain must be a finite number above 0, not ", gain);
        }
        return gain;
    }

    std::atomic<float> d_gain;
    OutputBuffers d_buffers;
    std::vector<tag_t> d_tags;
};

} // namespace

soft_demapper_cf::sptr soft_demapper_cf::make(int bits_per_symbol, float gain)
{
    if (bits_per_symbol != 1 && bits_per_symbol != 2) {
        refuse("bits_per_symbol must be 1 (BPSK) or 2 (QPSK), not ", bits_per_symbol);
    }
    return gnuradio::make_block_sptr<SoftDemapper>(bits_per_symbol, gain);
}

} // namespace gr::reedmuller
