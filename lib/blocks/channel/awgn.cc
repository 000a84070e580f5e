// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/scheduler.h"
#include "common/refuse.h"
#include "simulation/noise.h"

#include <gnuradio/reedmuller/awgn.h>

#include <atomic>
#include <cmath>

namespace gr::reedmuller {
namespace {

constexpr double lowest_channel_ebn0_db = -100;

template <typename Sample>
class AwgnChannel : public awgn<Sample>
{
public:
    AwgnChannel(double bits_per_unit_energy, double ebn0_db, uint64_t seed)
        : gr::sync_block("reedmuller_awgn",
                         io_signature::make(1, 1, sizeof(Sample)),
                         io_signature::make(1, 1, sizeof(Sample))),
          d_bits_per_unit_energy(bits_per_unit_energy),
          d_ebn0_db(checked(ebn0_db)),
          d_noise(seed)
    {
    }

    double ebn0_db() const override { return d_ebn0_db; }
    void set_ebn0_db(double ebn0_db) override { d_ebn0_db = checked(ebn0_db); }
    double sigma() const override { return noise_sigma(d_ebn0_db, d_bits_per_unit_energy); }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_buffers.prepare(*this, outputs);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        constexpr size_t dimensions = std::is_same_v<Sample, float> ? 1 : 2;
        const auto* clean = static_cast<const float*>(inputs[0]);
        auto* noisy = static_cast<float*>(outputs[0]);
        const size_t values = count * dimensions;
        const auto deviation = static_cast<float>(sigma());
        d_noise.gaussians(this->nitems_read(0) * dimensions, values, noisy);
        for (size_t i = 0; i < values; i++) {
            noisy[i] = clean[i] + deviation * noisy[i];
        }
        return count;
    }

private:
    static double checked(double ebn0_db)
    {
        if (std::isnan(ebn0_db) || ebn0_db < lowest_channel_ebn0_db) {
            refuse("ebn0_db must be at least ", lowest_channel_ebn0_db, ", not ", ebn0_db);
        }
        return ebn0_db;
    }

    const double d_bits_per_unit_energy;
    std::atomic<double> d_ebn0_db;
    const RandomStream d_noise;
    OutputBuffers d_buffers;
};

} // namespace

template <typename Sample>
typename awgn<Sample>::sptr awgn<Sample>::make(const std::optional<Code>& code,
                                               double ebn0_db,
                                               int bits_per_symbol,
                                               double symbol_energy,
                                               uint64_t seed)
{
    require_range("bits_per_symbol", bits_per_symbol, 1, 16);
    if (!std::isfinite(symbol_energy) || symbol_energy <= 0) {
        refuse("symbol_energy must be a finite number above 0, not ", symbol_energy);
    }
    const double message_bits = bits_per_symbol * (code ? code->rate() : 1);
    return gnuradio::make_block_sptr<AwgnChannel<Sample>>(message_bits / symbol_energy, ebn0_db,
                                                          seed);
}

template class awgn<float>;
template class awgn<gr_complex>;

} // namespace gr::reedmuller
