// SPDX-License-Identifier: GPL-3.0-or-later
//
// The shortcut of the projection decoders. Take any codeword as a guess, and let y be the frame
// times its symbols. The guess is *sure* if any d of the y add up to more than zero. A pair's
// min-sum is at least the smaller of the two, so every projection inherits that, and every
// first-order decoder must return the guess's projection. The votes are then known without decoding
// anything, and usually so is the word on which the decoder will end. docs/algorithms.md has the
// proof.
#pragma once

#include "common/bits.h"
#include "decoders/lanes/margins.h"
#include "decoders/lanes/recursive.h"
#include "decoders/lanes/single_pass.h"

#include <cfloat>
#include <cmath>

namespace gr::reedmuller {

//! Frames by what their guess is worth. margins.h defines the terms.
struct SortedFrames {
    explicit SortedFrames(size_t capacity)
    {
        for (FrameList* list : { &unsure, &sure, &finished }) {
            list->reserve(capacity);
        }
    }

    FrameList unsure;
    //! Sure, but not final.
    FrameList sure;
    //! Sure and final.
    FrameList finished;
};

//! Guesses each frame's word, and tests the guess. If any guess is sure, the recursive decoder's
//! is.
template <typename T>
class SureGuesses
{
public:
    SureGuesses(const Plan& plan, LaneKernels<T>& kernels, size_t capacity)
        : d_kernels(kernels),
          d_pass(plan.code, kernels),
          d_n(plan.code.n()),
          d_limit(plan.limit()),
          d_margins(sure_margins(plan)),
          d_guesses(capacity, d_n),
          d_ranges(kernels.make_rows(1)),
          d_rounding(kernels.make_rows(1)),
          d_sums(kernels.make_rows(1))
    {
        std::fill_n(d_ranges[0], kernels.lanes(), d_limit + 1);
    }

    //! Writes each frame's guess to the batch's words. Without `final_if`, no guess is final.
    void
    sort(Batch<T>& batch, const FrameList& frames, const Margins* final_if, SortedFrames& sorted)
    {
        const size_t lanes = d_kernels.lanes();
        const std::array<FrameList*, 3> lists = { &sorted.unsure, &sorted.sure, &sorted.finished };
        for (FrameList* list : lists) {
            list->clear();
        }
        for (size_t first = 0; first < frames.size(); first += lanes) {
            d_pass.decode(batch, frames, first);
            scale_to_frames();
            d_kernels.multiply(d_pass.values(), d_pass.word(), d_pass.values(), d_n);
            const Verdicts is_sure = test(d_margins);
            const Verdicts is_final = final_if ? test(*final_if) : Verdicts{};
            const size_t sure_before = sorted.sure.size();
            for (size_t lane = 0; lane < std::min(lanes, frames.size() - first); lane++) {
                // Without a branch, which the CPU could not foresee.
                lists[is_sure[lane] << is_final[lane]]->push_back(frames[first + lane]);
            }
            if (sorted.sure.size() != sure_before) {
                d_kernels.from_lanes(d_pass.word(), d_n,
                                     lanes_from(d_guesses, frames, first, lanes).data());
            }
        }
    }

    //! The symbols of the guess, for each frame that is sure but not final.
    const Rows<T>& guesses() const { return d_guesses; }

private:
    //! 1 for each lane that passes, else 0.
    using Verdicts = std::array<uint8_t, max_lanes>;

    //! Tests the pass's values, which must have become y.
    Verdicts test(const Margins& margins)
    {
        const int lanes = d_kernels.lanes();
        // The search is exact for words, and ends at a sixteenth of the mean in floating point.
        const int rounds = d_limit == 0 ? 4 : ceil_log2(d_limit + 1);
        const T* sums = d_sums[0];
        const T* rounding = d_rounding[0];
        Verdicts passed;
        passed.fill(1);
        for (const auto [span, count, above] : margins) {
            for (int first = 0; first < d_n; first += span) {
                d_kernels.add_up_smallest(d_pass.values() + first * lanes, span, count, d_ranges[0],
                                          rounds, d_sums[0]);
                for (int lane = 0; lane < lanes; lane++) {
                    passed[lane] &= static_cast<uint8_t>(sums[lane] - rounding[lane] > above);
                }
            }
        }
        return passed;
    }

    /*!
     * In floating point, sets the range of the search and a bound on what can be rounded away. The
     * test, a transform and a sum of votes have fewer than 4 n roundings between them, and in a
     * sure frame each is below FLT_EPSILON times the sum of y.
     */
    void scale_to_frames()
    {
        if constexpr (std::is_floating_point_v<T>) {
            const auto n = static_cast<T>(d_n);
            for (int lane = 0; d_limit == 0 && lane < d_kernels.lanes(); lane++) {
                const T sum = std::abs(d_pass.correlations()[lane]);
                d_ranges[0][lane] = sum / n;
                d_rounding[0][lane] = 4 * n * FLT_EPSILON * sum;
            }
        }
    }

    LaneKernels<T>& d_kernels;
    VectorPass<T, RecursivePass<T>> d_pass;
    int d_n;
    int d_limit;
    Margins d_margins;
    Rows<T> d_guesses;
    Rows<T> d_ranges;
    //! Zeros in fixed point.
    Rows<T> d_rounding;
    Rows<T> d_sums;
};

/*!
 * \brief Rests the shortcut where it does not pay.
 *
 * It keeps an account of the time that the shortcut has saved and spent. While that is in debt no
 * guess is tried, and a small share of the time spent decoding in full pays the debt off.
 */
class ShortcutAccount
{
public:
    bool in_credit() const { return d_balance >= 0; }

    //! Both are times in one unit: that of an iteration with no shortcut, and what it really took.
    void enter(double in_full, double taken)
    {
        // Savings cover a short spell of bad frames, but not a long one.
        d_balance = std::min(d_balance + in_full * (1 + most_wasted) - taken, in_full);
    }

private:
    static constexpr double most_wasted = 0.005;

    double d_balance = 0;
};

} // namespace gr::reedmuller
