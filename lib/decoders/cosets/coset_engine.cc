// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/cosets/coset_engine.h"

#include "common/bits.h"
#include "decoders/cosets/exact_search.h"

#include <optional>
#include <stdexcept>

namespace gr::reedmuller {
namespace {

class CosetEngine final : public Engine
{
public:
    CosetEngine(const Plan& plan, const KernelFactories* kernels)
        : d_owner(plan.code),
          d_code(d_owner.layered()),
          d_format(plan.padded_format(d_code.period())),
          d_split(d_code),
          d_kernels(kernels ? kernels->floats(longest_vector()) : nullptr),
          d_lanes(d_kernels ? d_kernels->lanes() : 1),
          d_padded(d_lanes, d_format.n),
          d_values(d_lanes, d_format.n),
          d_sums(d_code.period()),
          d_units(d_lanes),
          d_messages(d_lanes),
          d_word(d_code.n())
    {
        if (d_kernels) {
            d_search.emplace(d_code, d_split, d_format.n, *d_kernels, kernels->word_search);
        }
    }

    void decode(const float* soft, size_t frames, const DecodeOutputs& outputs) override
    {
        for (size_t first = 0; first < frames; first += d_lanes) {
            const size_t count = std::min(d_lanes, frames - first);
            const float* input = one_period_each(soft + first * d_code.n(), count);
            if (d_search) {
                d_kernels->condition(d_format, input, count, d_values[0], d_units.data());
                d_search->decode(d_values[0], count, d_messages.data());
            } else {
                condition_frame(d_format, input, d_values[0]);
                d_messages[0] = search_every_word(d_code, d_split, d_values[0]);
            }
            report(count, outputs_from(outputs, first, d_owner));
        }
    }

    void decode_words(const int8_t* /*words*/, size_t /*frames*/, int8_t* /*decoded*/) override
    {
        throw std::logic_error("a layered code has no datapath words");
    }

private:
    //! Its log size. The transform of a punctured code can be longer than its frames.
    int longest_vector() const { return std::max(floor_log2(d_format.n), d_split.index_bits); }

    //! The frames with their repeats added up, and zeros up to the format's length.
    const float* one_period_each(const float* soft, size_t count)
    {
        const int n = d_code.n();
        if (n == d_code.period() && n == d_format.n) {
            return soft;
        }
        for (size_t frame = 0; frame < count; frame++, soft += n) {
            if (n == d_code.period()) {
                std::copy_n(soft, n, d_padded[frame]);
            } else {
                add_repeats(soft, d_padded[frame]);
            }
        }
        return d_padded[0];
    }

    void add_repeats(const float* soft, float* averages)
    {
        const int n = d_code.n();
        const int period = d_code.period();
        // Known bits must be told apart now: the sums would no longer have one magnitude.
        const float peak = largest_ordinary(soft, n);
        std::fill(d_sums.begin(), d_sums.end(), 0);
        for (int start = 0; start < n; start += period) {
            for (int j = 0; j < std::min(period, n - start); j++) {
                const float value = soft[start + j];
                if (std::abs(value) <= peak) {
                    d_sums[j] += value;
                } else if (!std::isnan(value)) {
                    d_sums[j] += std::copysign(HUGE_VAL, value);
                }
            }
        }
        // Scaled so that finite values stay finite, by a power of two so that ties stay ties.
        const double scale = 1.0 / (1 << ceil_log2(ceil_div(n, period)));
        std::transform(d_sums.begin(), d_sums.end(), averages,
                       [scale](double sum) { return static_cast<float>(sum * scale); });
    }

    void report(size_t count, const DecodeOutputs& outputs)
    {
        const size_t n = d_code.n();
        for (size_t frame = 0; outputs.bits && frame < count; frame++) {
            d_code.unpack_message(d_messages[frame], outputs.bits + frame * d_code.k());
        }
        for (size_t frame = 0; outputs.codewords && frame < count; frame++) {
            d_code.encode(d_messages[frame], outputs.codewords + frame * n);
        }
        for (size_t frame = 0; outputs.soft && frame < count; frame++) {
            d_code.encode(d_messages[frame], d_word.data());
            std::transform(d_word.begin(), d_word.end(), outputs.soft + frame * n,
                           [sign = d_format.sign](uint8_t bit) { return bit != 0 ? -sign : sign; });
        }
        if (outputs.valid) {
            std::fill_n(outputs.valid, count, 1);
        }
        if (outputs.iterations) {
            std::fill_n(outputs.iterations, count, 1);
        }
    }

    const Code d_owner;
    const LayeredCode& d_code;
    const InputFormat d_format;
    const CosetSplit d_split;
    const std::unique_ptr<LaneKernels<float>> d_kernels;
    const size_t d_lanes;
    //! Empty on the reference back end.
    std::optional<ExactSearch> d_search;
    Rows<float> d_padded;
    Rows<float> d_values;
    std::vector<double> d_sums;
    std::vector<double> d_units;
    std::vector<uint32_t> d_messages;
    std::vector<uint8_t> d_word;
};

} // namespace

std::unique_ptr<Engine> make_coset_engine(const Plan& plan, const KernelFactories* kernels)
{
    return std::make_unique<CosetEngine>(plan, kernels);
}

} // namespace gr::reedmuller
