// SPDX-License-Identifier: GPL-3.0-or-later
//
// The ensemble's soft output. After the ordinary decoding, further members collect the rivals of
// its word, for list_estimate.h to weigh. On an easy frame they would all repeat that word, so
// they see the frame pushed away from it, just far enough that about half find another.
#include "code/packed_code.h"
#include "decoders/soft/list_estimate.h"
#include "decoders/soft/member_runner.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {
namespace {

//! The members that run before the push is adjusted.
constexpr int round_size = 4;
//! How far each one's result moves it, in the frame's mean magnitudes.
constexpr float push_step = 0.04F;

int listing_members(const Plan& plan) { return std::clamp(8 * plan.option("members"), 64, 1024); }

class ListPosterior final : public Posterior
{
public:
    ListPosterior(const Plan& plan, const KernelFactories* kernels)
        : d_code(plan.code),
          d_format(plan.input_format()),
          d_n(d_code.n()),
          d_deciding_members(plan.option("members")),
          d_members(listing_members(plan)),
          d_runner(make_member_runner(d_code, kernels)),
          d_permutations(d_code.m(), d_members, 1),
          d_searches(capacity(), Search{ WordList(d_code.packed().limbs(), d_members + 1) }),
          d_values(capacity(), d_n),
          d_pushed(capacity(), d_n),
          d_words(capacity(), d_code.packed().limbs()),
          d_estimate(d_code, d_members)
    {
    }

    size_t capacity() const override { return d_runner->lanes(); }

    void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) override
    {
        start_searches(frames);
        for (int first = 0; first < d_members; first += round_size) {
            run_round(frames, first);
        }
        const size_t k = d_code.k();
        for (size_t frame = 0; frame < frames.count; frame++) {
            d_estimate.weigh(d_searches[frame].list, frames.ratios + frame * d_n);
            d_estimate.write_message(frames.bits + frame * k);
            beliefs.confidence[frame] = d_estimate.confidence();
            if (ratios_wanted) {
                d_estimate.write_ratios(beliefs.code_bits + frame * d_n,
                                        beliefs.message_bits + frame * k);
            }
        }
    }

private:
    struct Search {
        //! It starts with the ordinary decoder's word.
        WordList list;
        float mean_magnitude = 0;
        float push = 0;
    };

    void start_searches(const DecidedFrames& frames)
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            Search& search = d_searches[frame];
            d_code.packed().pack(frames.codewords + frame * d_n, d_words[0]);
            search.list.clear();
            const bool had_quorum = frames.members[frame] < d_deciding_members;
            search.list.add(d_words[0], had_quorum ? ensemble_quorum : 1);

            condition_frame(d_format, frames.input + frame * d_n, d_values[frame]);
            // Only certain values are above the peak, and they must not set the scale.
            const float peak = 1 << peak_exponent;
            float sum = 0;
            for (size_t z = 0; z < d_n; z++) {
                sum += std::min(std::abs(d_values[frame][z]), peak);
            }
            search.mean_magnitude = sum / static_cast<float>(d_n);
            search.push = 0;
        }
    }

    void run_round(const DecidedFrames& frames, int first_member)
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            Search& search = d_searches[frame];
            search.push = std::clamp(search.push, 0.0F, 1.0F);
            push_away(d_values[frame], frames.codewords + frame * d_n,
                      search.push * search.mean_magnitude, d_pushed[frame]);
        }
        d_runner->load(d_pushed[0]);
        for (int member = first_member; member < first_member + round_size; member++) {
            d_runner->run(d_permutations.of(member), d_words[0]);
            for (size_t frame = 0; frame < frames.count; frame++) {
                Search& search = d_searches[frame];
                search.push += search.list.add(d_words[frame]) == 0 ? push_step : -push_step;
            }
        }
    }

    void push_away(const float* values,
                   const uint8_t* REEDMULLER_RESTRICT word,
                   float distance,
                   float* REEDMULLER_RESTRICT pushed) const
    {
        for (size_t z = 0, n = d_n; z < n; z++) {
            pushed[z] = values[z] + distance * static_cast<float>(2 * word[z] - 1);
        }
    }

    const Code d_code;
    const InputFormat d_format;
    const size_t d_n;
    const int d_deciding_members;
    const int d_members;
    const std::unique_ptr<MemberRunner> d_runner;
    MemberPermutations d_permutations;
    std::vector<Search> d_searches;
    Rows<float> d_values;
    Rows<float> d_pushed;
    Rows<uint64_t> d_words;
    ListEstimate d_estimate;
};

} // namespace

std::unique_ptr<Posterior> make_list_posterior(const Plan& plan, const KernelFactories* kernels)
{
    return std::make_unique<ListPosterior>(plan, kernels);
}

} // namespace gr::reedmuller
