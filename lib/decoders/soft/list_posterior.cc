// SPDX-License-Identifier: GPL-3.0-or-later
//
// The ensemble's soft output. After the ordinary decoding, further members collect the rivals of
// its word, for list_estimate.h to weigh. On an easy frame they would all repeat that word, so
// they see the frame pushed away from it, just far enough that about half find another.
#include "code/layered_code.h"
#include "code/packed_code.h"
#include "decoders/pull.h"
#include "decoders/soft/list_estimate.h"
#include "decoders/soft/member_runner.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {
namespace {

//! The members that run before the push is adjusted.
constexpr int round_size = 4;
//! How far each one's result moves it, in the frame's mean magnitudes.
constexpr float push_step = 0.04F;

//! A word that has held through several climbs has had its neighbours searched, so it deserves the
//! trust of many more finds than it had. Fitted to the errors of codes of 512 and 1024 bits.
constexpr int finds_like_a_climbed_quorum = 18;

int listing_members(const Plan& plan) { return std::clamp(8 * plan.option("members"), 64, 1024); }

//! Moves each lane's values by its distance, in the directions given as +1 and -1.
REEDMULLER_VECTOR_CLONES
void push_rows(const float* REEDMULLER_RESTRICT values,
               const float* REEDMULLER_RESTRICT directions,
               const float* REEDMULLER_RESTRICT distances,
               size_t n,
               size_t lanes,
               float* REEDMULLER_RESTRICT pushed)
{
    for (size_t row = 0; row < n * lanes; row += lanes) {
        for (size_t lane = 0; lane < lanes; lane++) {
            pushed[row + lane] = values[row + lane] + distances[lane] * directions[row + lane];
        }
    }
}

//! The positions at which a layer makes every word 0.
PackedWord shortened_positions(const Plan& plan)
{
    PackedWord mask{};
    if (plan.layer) {
        for (const int z : plan.layer->layered().embedding()->zeros) {
            mask[z / 64] |= uint64_t{ 1 } << (z % 64);
        }
    }
    return mask;
}

class ListPosterior final : public Posterior
{
public:
    ListPosterior(const Plan& plan, const KernelFactories* kernels)
        : d_code(plan.code),
          d_format(plan.input_format()),
          d_n(d_code.n()),
          d_shortened(shortened_positions(plan)),
          d_deciding_members(plan.option("members")),
          d_unpulled_members(pull::unpulled_members(plan)),
          d_members(listing_members(plan)),
          d_runner(make_member_runner(d_code, kernels)),
          d_permutations(AutomorphismSequence(d_code.m()), d_members, std::min(d_members, 64)),
          d_searches(capacity(), Search{ WordList(d_code.packed().limbs(), d_members + 1) }),
          d_frame(d_n),
          d_values(d_n, capacity()),
          d_away(d_n, capacity()),
          d_distances(capacity()),
          d_pushed(d_n, capacity()),
          d_words(capacity(), d_code.packed().limbs()),
          d_estimate(d_code, d_members, exponentials_of(kernels))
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

    //! What it says for the ordinary decoder's word that it stopped after so many members.
    int finds_implied_by(int members) const
    {
        if (members == d_deciding_members) {
            return 1;
        }
        return members > d_unpulled_members ? finds_like_a_climbed_quorum : ensemble_quorum;
    }

    void start_searches(const DecidedFrames& frames)
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            Search& search = d_searches[frame];
            d_code.packed().pack(frames.codewords + frame * d_n, d_words[0]);
            search.list.clear();
            search.list.add(d_words[0], finds_implied_by(frames.members[frame]));

            condition_frame(d_format, frames.input + frame * d_n, d_frame.data());
            // Only certain values are above the peak, and they must not set the scale.
            const float peak = 1 << peak_exponent;
            float sum = 0;
            for (size_t z = 0; z < d_n; z++) {
                sum += std::min(std::abs(d_frame[z]), peak);
                d_values[z][frame] = d_frame[z];
                d_away[z][frame] = static_cast<float>(2 * frames.codewords[frame * d_n + z] - 1);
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
            d_distances[frame] = search.push * search.mean_magnitude;
        }
        push_rows(d_values[0], d_away[0], d_distances.data(), d_n, capacity(), d_pushed[0]);
        for (int member = first_member; member < first_member + round_size; member++) {
            d_runner->run(d_pushed[0], d_permutations.of(member), d_words[0]);
            for (size_t frame = 0; frame < frames.count; frame++) {
                Search& search = d_searches[frame];
                const auto repeated = static_cast<int>(is_allowed(d_words[frame]) &&
                                                       search.list.add(d_words[frame]) == 0);
                search.push += push_step * static_cast<float>(2 * repeated - 1);
            }
        }
    }

    bool is_allowed(const uint64_t* word) const
    {
        return std::equal(word, word + d_code.packed().limbs(), d_shortened.begin(),
                          [](uint64_t limb, uint64_t mask) { return (limb & mask) == 0; });
    }

    const Code d_code;
    const InputFormat d_format;
    const size_t d_n;
    const PackedWord d_shortened;
    const int d_deciding_members;
    const int d_unpulled_members;
    const int d_members;
    const std::unique_ptr<MemberRunner> d_runner;
    MemberPermutations d_permutations;
    std::vector<Search> d_searches;
    std::vector<float> d_frame;
    //! These have one frame in each lane.
    Rows<float> d_values;
    Rows<float> d_away;
    std::vector<float> d_distances;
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
