// SPDX-License-Identifier: GPL-3.0-or-later
//
// The automorphism ensemble (Geiselhart et al., IEEE Trans. Commun. 69(10), 2021), which is not in
// the paper. A linear map of the index bits takes codewords to codewords. Each member runs the
// recursive decoder on the frame under another such map, and the word that correlates best with the
// frame wins. automorphisms.h has the maps and the two rules for stopping early. On a long
// code, only the first members run here, and the frames that they leave open go to the Climber.
#pragma once

#include "decoders/lanes/batch.h"
#include "decoders/lanes/climber.h"
#include "decoders/lanes/member_permutations.h"
#include "decoders/lanes/recursive.h"
#include "decoders/lanes/repeat_check.h"

namespace gr::reedmuller {

template <typename T>
class EnsembleDecoder final : public BatchDecoder<T>
{
public:
    EnsembleDecoder(const Plan& plan, LaneKernels<T>& kernels, size_t capacity)
        : d_plan(plan),
          d_kernels(kernels),
          d_pass(plan.code, kernels),
          d_n(plan.code.n()),
          d_limbs(plan.code.packed().limbs()),
          d_members(pull::unpulled_members(plan)),
          d_permutations(AutomorphismSequence(plan), d_members, kernels.lanes()),
          d_repeats(plan.code,
                    d_permutations,
                    std::min({ d_members, kernels.lanes(), most_checked }),
                    kernels.lanes()),
          d_contests(capacity),
          d_rows(kernels.make_rows(d_n)),
          d_permuted(kernels.make_rows(d_n)),
          d_word(kernels.make_rows(d_n)),
          d_correlations(kernels.make_rows(1)),
          d_caps(kernels.make_rows(1)),
          d_capped(kernels.make_rows(1)),
          d_packed(kernels.lanes(), d_limbs),
          d_climber(pull::climbs(plan) ? std::make_unique<Climber>(plan) : nullptr)
    {
    }

    void decode(Batch<T>& batch, FrameList& frames, bool early_stop) override
    {
        d_early_stop = early_stop;
        d_quorum = early_stop ? ensemble_quorum : d_members + 1;
        for (const uint32_t frame : frames) {
            d_contests[frame] = {};
        }
        for (int first = 0; first < d_members && !frames.empty();) {
            const int end = std::min(d_members, first + round_size(first, frames.size() == 1));
            run_round(batch, frames, first, end);
            if (first == identity) {
                d_proofs_are_common = 8 * std::exchange(d_proofs, 0) >= frames.size();
            }
            const auto settled = [&](uint32_t frame) {
                return d_contests[frame].agreeing == d_quorum;
            };
            frames.erase(std::remove_if(frames.begin(), frames.end(), settled), frames.end());
            first = end;
        }
        if (d_climber) {
            for (const uint32_t frame : frames) {
                batch.iterations[frame] = d_climber->run(batch.values[frame], batch.words[frame],
                                                         d_contests[frame].agreeing, early_stop);
            }
        }
    }

private:
    static constexpr int identity = 0;
    //! The members of a lone frame that are first checked for repeating the identity's word.
    static constexpr int most_checked = 16;

    struct Contest {
        T best = 0;
        //! The members that found the best word.
        int agreeing = 0;
    };

    //! Rounds end where frames can drop out. Regrouping costs half a member, so they grow until a
    //! lone frame's round fills the lanes.
    int round_size(int first, bool alone) const
    {
        if (first == identity && d_early_stop && !alone && d_proofs_are_common) {
            return 1;
        }
        if (first < d_quorum) {
            return d_quorum - first;
        }
        return alone ? d_kernels.lanes() : std::clamp(first / 3, 2, d_kernels.lanes());
    }

    void run_round(Batch<T>& batch, const FrameList& frames, int first_member, int end)
    {
        const size_t lanes = d_kernels.lanes();
        // A vector of one frame's members costs more than a vector of frames, but is full.
        const size_t most_alone = end - first_member >= d_kernels.lanes() ? 3 * lanes / 8 : 0;
        size_t first = 0;
        for (; frames.size() > 1 && first + most_alone < frames.size(); first += lanes) {
            run_frames_in_lanes(batch, frames, first, first_member, end);
        }
        for (; first < frames.size(); first++) {
            const Contest& contest = d_contests[frames[first]];
            for (int member = first_member; member < end && contest.agreeing != d_quorum;
                 member += lanes) {
                run_members_in_lanes(batch, frames[first], member,
                                     std::min<int>(lanes, end - member));
            }
        }
    }

    void run_frames_in_lanes(
        Batch<T>& batch, const FrameList& frames, size_t first, int first_member, int end)
    {
        const size_t lanes = d_kernels.lanes();
        d_kernels.to_lanes(lanes_from(batch.values, frames, first, lanes).data(), d_n, d_rows[0]);
        const int used = static_cast<int>(std::min(lanes, frames.size() - first));
        for (int member = first_member; member < end; member++) {
            const Permutation map = d_permutations.of(member);
            if (member == identity) {
                d_pass.decode(d_rows[0], d_word[0]);
                d_kernels.score(d_rows[0], d_n, map.image, d_word[0], d_correlations[0],
                                d_packed[0]);
            } else {
                d_pass.decode_member(d_rows[0], d_rows[0], map, d_correlations[0], d_packed[0]);
            }
            for (int lane = 0; lane < used; lane++) {
                enter(batch, frames[first + lane], member, lane);
            }
            if (member == identity) {
                settle_proven(&frames[first], used, d_rows[0]);
            }
        }
    }

    void run_members_in_lanes(Batch<T>& batch, uint32_t frame, int first, int count)
    {
        std::array<const uint16_t*, max_lanes> images;
        std::array<const uint16_t*, max_lanes> sources;
        for (int lane = 0; lane < count; lane++) {
            const Permutation permutation = d_permutations.of(first + lane);
            images[lane] = permutation.image;
            sources[lane] = permutation.source;
        }
        d_kernels.permute_to_lanes(batch.values[frame], d_n, sources.data(), count, d_permuted[0]);
        d_pass.decode(d_permuted[0], d_word[0]);

        // The identity's word needs no restoring, and often ends the frame.
        const uint16_t* in_order = d_permutations.of(identity).image;
        int lane = 0;
        if (first == identity) {
            d_kernels.score(d_permuted[0], d_n, in_order, d_word[0], d_correlations[0],
                            d_packed[0]);
            enter(batch, frame, identity, lane++);
            settle_proven(&frame, 1, d_permuted[0]);
            // Most other members find the same word, which needs no score.
            for (Contest& contest = d_contests[frame];
                 lane < count && contest.agreeing != d_quorum &&
                 d_repeats.repeats_identity(d_word[0], lane);
                 lane++) {
                contest.agreeing++;
                batch.iterations[frame] = lane + 1;
            }
            if (lane == count || d_contests[frame].agreeing == d_quorum) {
                return;
            }
        } else if (first >= most_checked &&
                   all_fit_worse(batch.values[frame], d_contests[frame], count)) {
            batch.iterations[frame] = first + count;
            return;
        }
        std::array<const T*, max_lanes> copies;
        std::fill_n(copies.begin(), d_kernels.lanes(), batch.values[frame]);
        d_kernels.to_lanes(copies.data(), d_n, d_rows[0]);
        for (int other = lane; other < count; other++) {
            restore(other, images[other]);
        }
        d_kernels.score(d_rows[0], d_n, in_order, d_permuted[0], d_correlations[0], d_packed[0]);
        for (; lane < count; lane++) {
            enter(batch, frame, first + lane, lane);
        }
    }

    //! Whether the words in d_word can be dismissed as they are, which spares restoring them.
    bool all_fit_worse(const T* frame, const Contest& contest, int count)
    {
        d_kernels.score(d_permuted[0], d_n, d_permutations.of(identity).image, d_word[0],
                        d_correlations[0], d_packed[0]);
        // These sums ran in another order, and each addition rounds by up to 2^-24 of the total.
        const auto magnitude = [](T value) { return std::abs(static_cast<float>(value)); };
        const float total =
            std::transform_reduce(frame, frame + d_n, 0.0F, std::plus<>(), magnitude);
        return *std::max_element(d_correlations[0], d_correlations[0] + count) <
               contest.best - 0x1p-22F * d_n * total;
    }

    //! Undoes a member's map on one lane of d_word, into that lane of d_permuted.
    void restore(int lane, const uint16_t* image)
    {
        const size_t lanes = d_kernels.lanes();
        const size_t n = d_n;
        const T* word = d_word[0] + lane;
        T* restored = d_permuted[0] + lane;
        REEDMULLER_UNROLL_BY_EIGHT
        for (size_t z = 0; z < n; z++) {
            std::memcpy(restored + z * lanes, word + image[z] * lanes, sizeof(T));
        }
    }

    //! Ends those frames of the first lanes whose word, just scored against x, is proven the best.
    void settle_proven(const uint32_t* frames, int count, const T* x)
    {
        if (!d_early_stop) {
            return;
        }
        d_kernels.scale_down(d_correlations[0], proof_cap_shift(d_plan.code.m()),
                             d_plan.limit() != 0, d_caps[0], 1);
        d_kernels.correlate_capped(x, d_n, d_word[0], d_caps[0], d_capped[0]);
        const int others = d_n - d_plan.code.d();
        for (int lane = 0; lane < count; lane++) {
            const bool proven = d_capped[0][lane] > others * d_caps[0][lane];
            d_contests[frames[lane]].agreeing = proven ? d_quorum : 1;
            d_proofs += static_cast<size_t>(proven);
        }
    }

    //! Weighs the word just scored in `lane` against the frame's best so far.
    void enter(Batch<T>& batch, uint32_t frame, int member, int lane)
    {
        Contest& contest = d_contests[frame];
        if (contest.agreeing == d_quorum) {
            return;
        }
        batch.iterations[frame] = member + 1;
        const uint64_t* word = d_packed[lane];
        uint64_t* best = batch.words[frame];
        const T correlation = d_correlations[0][lane];
        const bool better = member == identity || correlation > contest.best;
        uint64_t difference = 0;
        for (int i = 0, limbs = d_limbs; i < limbs; i++) {
            difference |= word[i] ^ best[i];
            // Words are short, and setting up a vector loop would cost more than this one.
            REEDMULLER_OPAQUE(difference);
            if (better) {
                best[i] = word[i];
            }
        }
        if (better) {
            contest = { correlation, 1 };
        } else {
            contest.agreeing += static_cast<int>(difference == 0);
        }
    }

    const Plan& d_plan;
    LaneKernels<T>& d_kernels;
    RecursivePass<T> d_pass;
    int d_n;
    int d_limbs;
    int d_members;
    bool d_early_stop = false;
    int d_quorum = 0;
    //! The frames of this batch that ended on a proof.
    size_t d_proofs = 0;
    //! Whether enough of the last batch's did to repay regrouping after the first member.
    bool d_proofs_are_common = true;
    MemberPermutations d_permutations;
    RepeatCheck<T> d_repeats;
    std::vector<Contest> d_contests;
    Rows<T> d_rows;
    Rows<T> d_permuted;
    Rows<T> d_word;
    Rows<T> d_correlations;
    Rows<T> d_caps;
    Rows<T> d_capped;
    Rows<uint64_t> d_packed;
    std::unique_ptr<Climber> d_climber;
};

} // namespace gr::reedmuller
