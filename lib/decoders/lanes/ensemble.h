// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/automorphisms.h"
#include "decoders/lanes/batch.h"
#include "decoders/lanes/recursive.h"

namespace gr::reedmuller {

//! The recursive decoder on permuted copies of each frame, keeping the best word.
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
          d_members(*plan.options.members),
          d_images(d_members, d_n),
          d_contests(capacity),
          d_rows(kernels.make_rows(d_n)),
          d_permuted(kernels.make_rows(d_n)),
          d_word(kernels.make_rows(d_n)),
          d_correlations(kernels.make_rows(1)),
          d_caps(kernels.make_rows(1)),
          d_capped(kernels.make_rows(1)),
          d_packed(kernels.lanes(), d_limbs)
    {
        int member = 0;
        for (const Automorphism& map : ensemble_automorphisms(plan.code.m(), d_members)) {
            tabulate(map, d_images[member++]);
        }
    }

    void decode(Batch<T>& batch, FrameList& frames, bool early_stop) override
    {
        d_early_stop = early_stop;
        d_quorum = early_stop ? ensemble_quorum : d_members + 1;
        for (const uint32_t frame : frames) {
            d_contests[frame] = {};
        }
        for (int first = 0; first < d_members && !frames.empty();) {
            const bool alone = frames.size() == 1;
            const int end = std::min(d_members, first + round_size(first, alone));
            if (alone) {
                run_members_in_lanes(batch, frames[0], first, end);
            } else {
                run_frames_in_lanes(batch, frames, first, end);
            }
            const auto settled = [&](uint32_t frame) {
                return d_contests[frame].agreeing == d_quorum;
            };
            frames.erase(std::remove_if(frames.begin(), frames.end(), settled), frames.end());
            first = end;
        }
    }

private:
    static constexpr int identity = 0;

    struct Contest {
        T best = 0;
        //! The members that found the best word.
        int agreeing = 0;
    };

    //! Rounds end where frames can drop out, and grow, since regrouping costs half a member.
    int round_size(int first, bool alone) const
    {
        const int size = first < d_quorum ? d_quorum - first : std::max(2, first / 3);
        if (alone) {
            return std::min(size, d_kernels.lanes());
        }
        return first == identity && d_early_stop ? 1 : size;
    }

    void run_frames_in_lanes(Batch<T>& batch, const FrameList& frames, int first_member, int end)
    {
        const size_t lanes = d_kernels.lanes();
        for (size_t first = 0; first < frames.size(); first += lanes) {
            d_kernels.to_lanes(batch.lanes_from(frames, first, lanes).data(), d_n, d_rows[0]);
            const int used = static_cast<int>(std::min(lanes, frames.size() - first));
            for (int member = first_member; member < end; member++) {
                if (member != identity) {
                    d_kernels.permute(d_rows[0], d_n, d_images[member], d_permuted[0]);
                }
                d_pass.decode(member == identity ? d_rows[0] : d_permuted[0], d_word[0]);
                d_kernels.score(d_rows[0], d_n, d_images[member], d_word[0], d_correlations[0],
                                d_packed[0]);
                for (int lane = 0; lane < used; lane++) {
                    enter(batch, frames[first + lane], member, lane);
                }
                if (member == identity) {
                    settle_proven(&frames[first], used, d_word[0]);
                }
            }
        }
    }

    void run_members_in_lanes(Batch<T>& batch, uint32_t frame, int first, int end)
    {
        const T* x = batch.values[frame];
        const int lanes = d_kernels.lanes();
        const int n = d_n;
        for (int lane = 0; lane < end - first; lane++) {
            const uint16_t* image = d_images[first + lane];
            T* copy = d_rows[0] + lane;
            T* permuted = d_permuted[0] + lane;
            for (int z = 0; z < n; z++) {
                copy[z * lanes] = permuted[image[z] * lanes] = x[z];
            }
        }
        d_pass.decode(d_permuted[0], d_word[0]);
        for (int lane = 0; lane < end - first; lane++) {
            const uint16_t* image = d_images[first + lane];
            const T* word = d_word[0] + lane;
            T* restored = d_permuted[0] + lane;
            for (int z = 0; z < n; z++) {
                restored[z * lanes] = word[image[z] * lanes];
            }
        }
        d_kernels.score(d_rows[0], n, d_images[identity], d_permuted[0], d_correlations[0],
                        d_packed[0]);
        for (int member = first; member < end; member++) {
            enter(batch, frame, member, member - first);
            if (member == identity) {
                settle_proven(&frame, 1, d_permuted[0]);
            }
        }
    }

    //! Ends those frames of the first lanes whose word, just scored, is proven the best.
    void settle_proven(const uint32_t* frames, int count, const T* word)
    {
        if (!d_early_stop) {
            return;
        }
        d_kernels.scale_down(d_correlations[0], proof_cap_shift(d_plan.code.m()),
                             d_plan.limit() != 0, d_caps[0], 1);
        d_kernels.correlate_capped(d_rows[0], d_n, word, d_caps[0], d_capped[0]);
        const int others = d_n - d_plan.code.d();
        for (int lane = 0; lane < count; lane++) {
            d_contests[frames[lane]].agreeing =
                d_capped[0][lane] > others * d_caps[0][lane] ? d_quorum : 1;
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
        if (member == 0 || correlation > contest.best) {
            contest = { correlation, 1 };
            for (int i = 0; i < d_limbs; i++) {
                best[i] = word[i];
            }
            return;
        }
        uint64_t difference = 0;
        for (int i = 0; i < d_limbs; i++) {
            difference |= word[i] ^ best[i];
        }
        contest.agreeing += static_cast<int>(difference == 0);
    }

    const Plan& d_plan;
    LaneKernels<T>& d_kernels;
    RecursivePass<T> d_pass;
    int d_n;
    int d_limbs;
    int d_members;
    bool d_early_stop = false;
    int d_quorum = 0;
    Rows<uint16_t> d_images;
    std::vector<Contest> d_contests;
    Rows<T> d_rows;
    Rows<T> d_permuted;
    Rows<T> d_word;
    Rows<T> d_correlations;
    Rows<T> d_caps;
    Rows<T> d_capped;
    Rows<uint64_t> d_packed;
};

} // namespace gr::reedmuller
