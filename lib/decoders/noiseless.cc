// SPDX-License-Identifier: GPL-3.0-or-later
//
// Two things can make a decoder lose a frame that has no noise: words that fade to zero from one
// iteration to the next, and positions of a layered code's mother that were never sent.
#include "decoders/noiseless.h"

#include "code/layered_code.h"
#include "code/subspaces.h"
#include "common/refuse.h"
#include "common/split_mix.h"
#include "decoders/engine.h"
#include "decoders/lanes/margins.h"

namespace gr::reedmuller {
namespace {

//! Whether a CPA chip's shift takes values of this magnitude to zero before its last iteration.
bool shifts_away(const Plan& plan, const CpaArchitecture& adders, int64_t word)
{
    const int64_t limit = plan.limit();
    const int64_t cycles = subspace_count(plan.code.m(), plan.code.r()) / adders.pus();
    const int sum_bits = adders.accumulator_bits(plan.options.fixed_point->bits());
    for (int done = 1; done < plan.iterations(); done++) {
        const int64_t tree = word * adders.pus();
        int64_t sum = cycles * (adders.adder_tree_saturates() ? std::min(tree, limit) : tree);
        if (adders.accumulator_saturates()) {
            sum = std::min(sum, (int64_t{ 1 } << (sum_bits - 1)) - 1);
        }
        word = std::min(sum >> adders.output_shift(), limit);
    }
    return word == 0;
}

void require_lasting_words(const Plan& plan)
{
    // An early stop ends a noiseless frame at once, and a given gain leaves the words to the input.
    const InputFormat format = plan.input_format();
    if (!plan.projects() || plan.options.early_stop || !format.has_automatic_gain()) {
        return;
    }
    const auto word = static_cast<int>(format.mean_word);
    const CpaArchitecture* adders = plan.cpa_architecture();
    if (adders ? shifts_away(plan, *adders, word)
               : plan.method == Method::projection && least_lasting_word(plan) > word) {
        refuse("in ", plan.iterations(), " iterations of ", plan.options.algorithm,
               " with no early stop, ", plan.options.fixed_point->name(),
               " words can fade to zero, which loses even noiseless frames; use ",
               adders ? "a smaller output_shift" : "more bits, fewer iterations or the early stop");
    }
}

//! As many as take a few milliseconds, which for the slowest decoders is none.
size_t trial_frames(const Plan& plan)
{
    constexpr double steps_allowed = 1 << 23;
    constexpr double most = 32;
    const double steps =
        std::ldexp(plan.first_order_decodings(), plan.code.m() - plan.code.r() + 1);
    return static_cast<size_t>(std::min(most, steps_allowed / std::max(steps, 1.0)));
}

/*!
 * The engine keeps a frame whose signs make a codeword, so no noiseless frame is lost. But an
 * algorithm that needs that help fails at the first wrong sign, so we try it without. The trial is
 * in floating point, so that it finds the fault in the algorithm and not in a word format.
 */
void require_punctures_filled(const Plan& plan)
{
    const Code& code = plan.sent_code();
    const int punctured = plan.layer ? code.layered().embedding()->punctured : 0;
    // The ensemble is the best that we have for such a code.
    if (punctured == 0 || plan.method == Method::ensemble) {
        return;
    }
    Plan trial = plan;
    trial.options.fixed_point = std::nullopt;
    trial.options.early_stop = true;
    trial.options.positive_bit = 1;
    trial.options.backend = backends().front();
    trial.keeps_clean_frames = false;

    std::vector<uint8_t> sent(trial_frames(trial) * code.k());
    std::generate(sent.begin(), sent.end(),
                  [random = SplitMix(1)]() mutable { return random() & 1; });
    if (sent.empty()) {
        return;
    }
    const std::vector<uint8_t> words = code.encode(sent);
    std::vector<float> soft(words.size());
    std::transform(words.begin(), words.end(), soft.begin(), [](int bit) { return 2 * bit - 1; });
    std::vector<uint8_t> decoded(sent.size());
    make_engine(trial)->decode(soft.data(), sent.size() / code.k(), { decoded.data() });
    if (decoded != sent) {
        refuse(plan.options.algorithm, " cannot make up for the ", punctured, " positions that ",
               code.name(), " leaves out of its mother, and loses even noiseless frames; use auto");
    }
}

} // namespace

void require_noiseless_frames_right(const Plan& plan)
{
    require_lasting_words(plan);
    require_punctures_filled(plan);
}

} // namespace gr::reedmuller
