// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/packed_code.h"
#include "decoders/reference/reference.h"

#include <stdexcept>
#include <tuple>

namespace gr::reedmuller::reference {
namespace {

//! Replaces x by the final values, which are +-1 from a decoder with no soft output. Returns the
//! iterations or members run.
int run(const Plan& plan, Values& x, bool early_stop)
{
    const int r = plan.code.r();
    const auto iterate = [&](const auto& iteration) {
        int done = 0;
        for (; done < plan.iterations() && !(early_stop && is_codeword(hard_decision(x), r));
             done++) {
            x = iteration();
        }
        return done;
    };
    const auto settle_on = [&](const Bits& word, int members = 1) {
        std::transform(word.begin(), word.end(), x.begin(), [](int bit) { return 1 - 2 * bit; });
        return members;
    };
    switch (plan.method) {
    case Method::projection:
        return iterate([&] { return ipa_iteration(plan, x, early_stop, {}); });
    case Method::collapsed:
        return iterate([&] { return cpa_iteration(plan, x, {}); });
    case Method::recursive:
        return settle_on(decode_recursive(x, r));
    case Method::reed:
        return settle_on(decode_reed(x, r));
    case Method::ensemble:
        return std::apply(settle_on, decode_ensemble(plan, x, early_stop));
    }
    throw std::logic_error(plan.options.algorithm + " has no plain form");
}

class ReferenceEngine : public Engine
{
public:
    explicit ReferenceEngine(Plan plan) : d_plan(std::move(plan)) {}

    void decode(const float* soft, size_t frames, const DecodeOutputs& outputs) override
    {
        const Code& code = d_plan.code;
        const InputFormat format = d_plan.input_format();
        std::vector<float> conditioned(code.n());
        for (size_t frame = 0; frame < frames; frame++) {
            const double unit =
                condition_frame(format, soft + frame * code.n(), conditioned.data());
            Values x(conditioned.begin(), conditioned.end());
            const int iterations = run(d_plan, x, d_plan.options.early_stop);
            report(x, d_plan.gives_final_values() ? unit : format.sign, iterations,
                   outputs_from(outputs, frame, code));
        }
    }

    void decode_words(const int8_t* words, size_t frames, int8_t* decoded) override
    {
        const size_t n = d_plan.code.n();
        const double scale = d_plan.gives_final_values() ? 1 : d_plan.limit();
        for (size_t frame = 0; frame < frames; frame++) {
            Values x(words + frame * n, words + (frame + 1) * n);
            run(d_plan, x, false);
            for (size_t z = 0; z < n; z++) {
                decoded[frame * n + z] = static_cast<int8_t>(x[z] * scale);
            }
        }
    }

private:
    void report(const Values& x, double unit, int iterations, const DecodeOutputs& outputs) const
    {
        const Code& code = d_plan.code;
        const Bits decision = hard_decision(x);
        const bool valid = is_codeword(decision, code.r());
        if (outputs.bits) {
            PackedWord word;
            const bool repairs = !valid && d_plan.repairs();
            code.packed().pack((repairs ? decode_recursive(x, code.r()) : decision).data(),
                               word.data());
            code.packed().read_message(word.data(), outputs.bits);
        }
        if (outputs.codewords) {
            std::copy(decision.begin(), decision.end(), outputs.codewords);
        }
        if (outputs.soft) {
            write_soft(d_plan, x.data(), unit, iterations, outputs.soft);
        }
        if (outputs.valid) {
            *outputs.valid = static_cast<uint8_t>(valid);
        }
        if (outputs.iterations) {
            *outputs.iterations = iterations;
        }
    }

    Plan d_plan;
};

} // namespace

std::unique_ptr<Engine> make_engine(const Plan& plan)
{
    return std::make_unique<ReferenceEngine>(plan);
}

std::vector<ProjectionTrace> trace_words(const Plan& plan, const std::vector<int8_t>& frame)
{
    std::vector<ProjectionTrace> traces;
    Values x(frame.begin(), frame.end());
    for (int i = 1; i <= plan.iterations(); i++) {
        const auto note = [&](int b, const Values& projected, const Bits& decoded,
                              const Values& votes) {
            traces.push_back({ i,
                               b,
                               { projected.begin(), projected.end() },
                               decoded,
                               { votes.begin(), votes.end() } });
        };
        x = plan.method == Method::collapsed ? cpa_iteration(plan, x, note)
                                             : ipa_iteration(plan, x, false, note);
    }
    return traces;
}

} // namespace gr::reedmuller::reference
