// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/soft/soft_engine.h"

#include "decoders/backends.h"
#include "decoders/mother/mother.h"

#include <limits>

namespace gr::reedmuller {
namespace {

std::unique_ptr<Posterior> make_posterior(const Plan& plan)
{
    const KernelFactories* kernels = kernels_of(plan.options.backend);
    if (plan.method == Method::ensemble) {
        return make_list_posterior(plan, kernels);
    }
    const bool has_few_words = plan.code.layer() || plan.code.r() <= 1;
    return has_few_words ? make_exact_posterior(plan.code, kernels)
                         : make_parity_posterior(plan.code);
}

//! Where the ensemble stops early, it has shown how often it finds its word.
Plan with_early_stop(Plan plan)
{
    plan.options.early_stop = true;
    return plan;
}

} // namespace

SoftEngine::SoftEngine(const Plan& plan)
    : d_code(plan.sent_code()),
      d_sign(plan.options.positive_bit == 1 ? -1 : 1),
      d_engine(make_engine(with_early_stop(plan))),
      d_posterior(plan.layer ? make_posterior_over(make_posterior(plan), plan)
                             : make_posterior(plan)),
      d_ratios(d_posterior->capacity() * d_code.n()),
      d_bits(d_posterior->capacity() * d_code.k()),
      d_codewords(d_ratios.size()),
      d_members(d_posterior->capacity()),
      d_code_bits(d_ratios.size()),
      d_message_bits(d_bits.size()),
      d_confidence(d_members.size())
{
}

void SoftEngine::decode(const float* llr, size_t frames, const SoftOutputs& outputs)
{
    const size_t capacity = d_posterior->capacity();
    for (size_t first = 0; first < frames; first += capacity) {
        decode_some(llr + first * d_code.n(), std::min(capacity, frames - first),
                    soft_outputs_from(outputs, first, d_code));
    }
}

void SoftEngine::decode_some(const float* llr, size_t count, const SoftOutputs& outputs)
{
    d_engine->decode(llr, count,
                     { d_bits.data(), d_codewords.data(), nullptr, nullptr, d_members.data() });
    std::transform(llr, llr + count * d_code.n(), d_ratios.begin(), [this](double ratio) {
        return std::isnan(ratio) ? 0 : std::clamp(d_sign * ratio, -certain_ratio, certain_ratio);
    });
    d_posterior->weigh(
        { count, llr, d_ratios.data(), d_codewords.data(), d_members.data(), d_bits.data() },
        outputs.llr || outputs.message_llr,
        { d_code_bits.data(), d_message_bits.data(), d_confidence.data() });

    write_ratios(d_code_bits, count * d_code.n(), outputs.llr);
    write_ratios(d_message_bits, count * d_code.k(), outputs.message_llr);
    if (outputs.bits) {
        std::copy_n(d_bits.begin(), count * d_code.k(), outputs.bits);
    }
    if (outputs.confidence) {
        std::copy_n(d_confidence.begin(), count, outputs.confidence);
    }
    if (outputs.iterations) {
        std::copy_n(d_members.begin(), count, outputs.iterations);
    }
}

void SoftEngine::write_ratios(const std::vector<double>& ratios, size_t count, float* llr) const
{
    for (size_t i = 0; llr && i < count; i++) {
        const double size = std::abs(ratios[i]);
        const float narrowed = size > certain_ratio / 2
                                   ? std::numeric_limits<float>::infinity()
                                   : static_cast<float>(std::min<double>(size, FLT_MAX));
        // Adding 0 turns -0 into 0.
        llr[i] = std::copysign(narrowed, static_cast<float>(d_sign * ratios[i] + 0));
    }
}

} // namespace gr::reedmuller
