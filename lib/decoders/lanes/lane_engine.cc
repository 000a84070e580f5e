// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/lanes/lane_engine.h"

#include "common/float_bits.h"
#include "decoders/lanes/cpa.h"
#include "decoders/lanes/ensemble.h"
#include "decoders/lanes/ipa.h"
#include "decoders/lanes/recursive.h"
#include "decoders/lanes/reed.h"
#include "decoders/lanes/single_pass.h"

namespace gr::reedmuller {
namespace {

//! A packed word as +-`for_zero`.
REEDMULLER_VECTOR_CLONES
void write_symbols(const uint64_t* word, size_t n, float for_zero, float* symbols)
{
    for (size_t first = 0; first < n; first += 32) {
        const auto bits = static_cast<uint32_t>(word[first / 64] >> (first % 64));
        const auto count = static_cast<uint32_t>(std::min<size_t>(32, n - first));
        float* const part = symbols + first;
        for (uint32_t z = 0; z < count; z++) {
            part[z] = float_of(bits_of(for_zero) ^ (bits >> z << 31));
        }
    }
}

bool fits_16_bits(const Plan& plan, const KernelFactories& kernels)
{
    return kernels.shorts && plan.options.fixed_point && plan.largest_sum() <= INT16_MAX;
}

bool fits_bytes(const Plan& plan, const KernelFactories& kernels)
{
    const int last_level_log_size = plan.code.m() - plan.code.r() + 2;
    return fits_16_bits(plan, kernels) && kernels.bytes && plan.projects() &&
           plan.limit() <= largest_byte_value && last_level_log_size <= largest_byte_log_size;
}

//! A decoder that takes ProjectionKernels, on byte lanes if there are any.
template <template <typename> class Decoder, typename T>
std::unique_ptr<BatchDecoder<T>>
on_narrowest_lanes(const Plan& plan, LaneKernels<T>& kernels, ProjectionKernels<int8_t>* bytes)
{
    if constexpr (std::is_same_v<T, SumOf<int8_t>>) {
        if (bytes) {
            return std::make_unique<Decoder<int8_t>>(plan, *bytes, kernels);
        }
    }
    return std::make_unique<Decoder<T>>(plan, kernels, kernels);
}

//! Null for a method that has only its plain form.
template <typename T>
std::unique_ptr<BatchDecoder<T>> make_decoder(const Plan& plan,
                                              LaneKernels<T>& kernels,
                                              ProjectionKernels<int8_t>* bytes,
                                              size_t capacity)
{
    switch (plan.method) {
    case Method::projection:
        return on_narrowest_lanes<IpaDecoder>(plan, kernels, bytes);
    case Method::collapsed:
        return on_narrowest_lanes<CpaDecoder>(plan, kernels, bytes);
    case Method::recursive:
        return std::make_unique<SinglePassDecoder<T, RecursivePass<T>>>(plan.code, kernels);
    case Method::reed:
        return std::make_unique<SinglePassDecoder<T, ReedPass<T>>>(plan.code, kernels);
    case Method::ensemble:
        return std::make_unique<EnsembleDecoder<T>>(plan, kernels, capacity);
    default:
        return nullptr;
    }
}

template <typename T>
class LaneEngine final : public Engine
{
    using Recursive = SinglePassDecoder<T, RecursivePass<T>>;

public:
    LaneEngine(Plan plan,
               std::unique_ptr<LaneKernels<T>> kernels,
               std::unique_ptr<ProjectionKernels<int8_t>> bytes)
        : d_plan(std::move(plan)),
          d_code(d_plan.code),
          d_format(d_plan.input_format()),
          d_kernels(std::move(kernels)),
          d_bytes(std::move(bytes)),
          d_capacity(batch_capacity(d_plan, d_bytes ? d_bytes->lanes() : d_kernels->lanes())),
          d_batch(d_code, d_capacity),
          d_units(d_capacity),
          d_valid(d_capacity, 1),
          d_decoder(make_decoder(d_plan, *d_kernels, d_bytes.get(), d_capacity)),
          d_repair(d_plan.repairs() ? std::make_unique<Recursive>(d_code, *d_kernels) : nullptr)
    {
        d_frames.reserve(d_capacity);
    }

    bool has_decoder() const { return d_decoder != nullptr; }

    void decode(const float* soft, size_t frames, const DecodeOutputs& outputs) override
    {
        for (size_t first = 0; first < frames; first += d_capacity) {
            const size_t count = std::min(d_capacity, frames - first);
            d_kernels->condition(d_format, soft + first * d_code.n(), count, d_batch.values[0],
                                 d_units.data());
            run(count, d_plan.options.early_stop, outputs.soft != nullptr);
            const DecodeOutputs part = outputs_from(outputs, first, d_code);
            report_decisions(count, part);
            report_messages(count, part);
        }
    }

    void decode_words(const int8_t* words, size_t frames, int8_t* decoded) override
    {
        const size_t n = d_code.n();
        for (size_t first = 0; first < frames; first += d_capacity) {
            const size_t count = std::min(d_capacity, frames - first);
            std::copy_n(words + first * n, count * n, d_batch.values[0]);
            run(count, false, true);
            if (d_plan.gives_final_values()) {
                std::copy_n(d_batch.values[0], count * n, decoded + first * n);
                continue;
            }
            for (size_t frame = 0; frame < count; frame++) {
                const uint64_t* word = d_batch.words[frame];
                for (size_t z = 0; z < n; z++) {
                    const bool is_one = (word[z / 64] >> (z % 64) & 1) != 0;
                    decoded[(first + frame) * n + z] = is_one ? -d_plan.limit() : d_plan.limit();
                }
            }
        }
    }

private:
    void run(size_t count, bool early_stop, bool values_wanted)
    {
        d_batch.values_wanted = values_wanted;
        d_frames.resize(count);
        std::iota(d_frames.begin(), d_frames.end(), 0);
        d_decoder->decode(d_batch, d_frames, early_stop);
    }

    void report_decisions(size_t count, const DecodeOutputs& outputs) const
    {
        const size_t n = d_code.n();
        if (outputs.iterations) {
            std::copy_n(d_batch.iterations.begin(), count, outputs.iterations);
        }
        if (outputs.codewords) {
            d_code.packed().unpack(d_batch.words[0], outputs.codewords, count);
        }
        for (size_t frame = 0; outputs.soft && frame < count; frame++) {
            float* soft = outputs.soft + frame * n;
            if (d_plan.gives_final_values()) {
                write_soft(d_plan, d_batch.values[frame], d_units[frame], d_batch.iterations[frame],
                           soft);
            } else {
                write_symbols(d_batch.words[frame], n, d_format.sign, soft);
            }
        }
    }

    //! Repair replaces the decisions that are no codeword, so this follows report_decisions().
    void report_messages(size_t count, const DecodeOutputs& outputs)
    {
        const PackedCode& code = d_code.packed();
        if (d_plan.needs_repair()) {
            code.mark_codewords(d_batch.words[0], d_valid.data(), count);
        }
        if (outputs.valid) {
            std::copy_n(d_valid.begin(), count, outputs.valid);
        }
        if (!outputs.bits) {
            return;
        }
        if (d_repair) {
            d_frames.clear();
            for (size_t frame = 0; frame < count; frame++) {
                if (d_valid[frame] == 0) {
                    d_frames.push_back(frame);
                }
            }
            d_repair->decode(d_batch, d_frames, false);
        }
        code.read_message(d_batch.words[0], outputs.bits, count);
    }

    const Plan d_plan;
    const Code& d_code;
    InputFormat d_format;
    std::unique_ptr<LaneKernels<T>> d_kernels;
    std::unique_ptr<ProjectionKernels<int8_t>> d_bytes;
    size_t d_capacity;
    Batch<T> d_batch;
    std::vector<double> d_units;
    //! Whether each decision is a codeword.
    std::vector<uint8_t> d_valid;
    FrameList d_frames;
    std::unique_ptr<BatchDecoder<T>> d_decoder;
    //! Finds a message where an iterative decoder ends on no codeword.
    std::unique_ptr<Recursive> d_repair;
};

template <typename T>
std::unique_ptr<Engine> make_engine_on(const Plan& plan,
                                       std::unique_ptr<LaneKernels<T>> kernels,
                                       std::unique_ptr<ProjectionKernels<int8_t>> bytes)
{
    auto engine = std::make_unique<LaneEngine<T>>(plan, std::move(kernels), std::move(bytes));
    return engine->has_decoder() ? std::move(engine) : nullptr;
}

} // namespace

std::unique_ptr<Engine> make_lane_engine(const Plan& plan, const KernelFactories& kernels)
{
    const int m = plan.code.m();
    if (!fits_16_bits(plan, kernels)) {
        return make_engine_on(plan, kernels.floats(m), nullptr);
    }
    return make_engine_on(plan, kernels.shorts(m),
                          fits_bytes(plan, kernels) ? kernels.bytes(m) : nullptr);
}

int lanes_for(const Plan& plan, const KernelFactories& kernels)
{
    if (fits_bytes(plan, kernels)) {
        return 4 * kernels.float_lanes;
    }
    return fits_16_bits(plan, kernels) ? 2 * kernels.float_lanes : kernels.float_lanes;
}

} // namespace gr::reedmuller
