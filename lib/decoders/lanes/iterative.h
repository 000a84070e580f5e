// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"
#include "decoders/frame_cost.h"
#include "decoders/lanes/shortcut.h"

#include <optional>

namespace gr::reedmuller {

/*!
 * \brief Repeats an iteration, regrouping each time so that stopped frames give up their lanes.
 *
 * The iteration runs on lanes of T. The batch holds SumOf<T>, which its other users need.
 */
template <typename T>
class IterativeDecoder : public BatchDecoder<SumOf<T>>
{
public:
    using Sum = SumOf<T>;

    //! Unless T is a byte, `kernels` and `sum_kernels` are the same object.
    IterativeDecoder(const Plan& plan, ProjectionKernels<T>& kernels, LaneKernels<Sum>& sum_kernels)
        : d_plan(plan),
          d_kernels(kernels),
          d_sum_kernels(sum_kernels),
          d_n(plan.code.n()),
          d_shortcut_cost(shortcut_cost(plan)),
          d_accounts(plan.iterations()),
          d_sorted(batch_capacity(plan, kernels.lanes())),
          d_rows(kernels.make_rows(d_n)),
          d_guess(kernels.make_rows(d_n))
    {
        if (plan.options.shortcut) {
            d_guesses.emplace(plan, sum_kernels, batch_capacity(plan, kernels.lanes()));
            for (int left = 1; left <= plan.iterations(); left++) {
                d_final_margins.push_back(final_margins(plan, left));
            }
        }
    }

    void decode(Batch<Sum>& batch, FrameList& frames, bool early_stop) final
    {
        // Now, so that the first frame to fail the shortcut does not wait for memory.
        if (frames.size() <= most_frames_alone()) {
            prepare_alone();
        }
        for (int done = 0; !frames.empty(); done++) {
            const auto stopped = [&](uint32_t frame) {
                return stops(batch, frame, done, early_stop);
            };
            frames.erase(std::remove_if(frames.begin(), frames.end(), stopped), frames.end());
            if (frames.empty()) {
                return;
            }
            if (!take_shortcut(batch, frames, done, early_stop)) {
                iterate_in_full(batch, frames, early_stop);
                continue;
            }
            iterate_in_full(batch, d_sorted.unsure, early_stop);
            frames = d_sorted.unsure;
            frames.insert(frames.end(), d_sorted.sure.begin(), d_sorted.sure.end());
        }
    }

protected:
    //! Replaces each lane's values by the average of its votes.
    virtual void iterate(T* rows, bool early_stop) = 0;
    //! The same where the word `guess` is sure. The rows hold the values times its symbols.
    virtual void iterate_as_guessed(T* rows, const T* guess) = 0;
    //! Up to this many frames are quicker one by one, through iterate_alone().
    virtual size_t most_frames_alone() const { return 0; }
    //! Makes what iterate_alone() needs, unless it has already.
    virtual void prepare_alone() {}
    virtual void iterate_alone(Sum* /*frame*/) {}

    const Plan& d_plan;
    ProjectionKernels<T>& d_kernels;
    LaneKernels<Sum>& d_sum_kernels;

private:
    bool stops(Batch<Sum>& batch, uint32_t frame, int done, bool early_stop)
    {
        batch.iterations[frame] = done;
        const bool last = done == d_plan.iterations();
        if (last || early_stop) {
            d_sum_kernels.pack_signs(batch.values[frame], d_n, batch.words[frame]);
        }
        return last || (early_stop && d_plan.code.packed().is_codeword(batch.words[frame]));
    }

    //! The time of iterate_in_full() on so many frames, where a vector takes 1.
    double time_in_full(size_t frames) const
    {
        const size_t vectors = frames / d_kernels.lanes();
        const auto rest = static_cast<double>(frames % d_kernels.lanes());
        return static_cast<double>(vectors) +
               std::min(1.0, rest / static_cast<double>(most_frames_alone() + 1));
    }

    //! If guessing is worth trying, sorts the frames into d_sorted, finishes the final ones,
    //! iterates the sure ones, and returns true.
    bool take_shortcut(Batch<Sum>& batch, const FrameList& frames, int done, bool early_stop)
    {
        ShortcutAccount& account = d_accounts[done];
        const double in_full = time_in_full(frames.size());
        const double guessing =
            d_shortcut_cost.guess * ceil_div(frames.size(), d_sum_kernels.lanes());
        if (!d_guesses || !account.in_credit() ||
            guessing + (batch.values_wanted ? d_shortcut_cost.votes : 0) >= in_full) {
            account.enter(in_full, in_full);
            return false;
        }
        // The early stop ends a frame as soon as it has reached its guess.
        const int left = early_stop ? 1 : d_plan.iterations() - done;
        d_guesses->sort(batch, frames, batch.values_wanted ? nullptr : &d_final_margins[left - 1],
                        d_sorted);
        for (const uint32_t frame : d_sorted.finished) {
            batch.iterations[frame] = done + left;
        }
        give_up_spare_sure_frames();
        iterate_sure_frames(batch);
        const size_t sure_vectors = ceil_div(d_sorted.sure.size(), d_kernels.lanes());
        account.enter(in_full, guessing + d_shortcut_cost.votes * sure_vectors +
                                   time_in_full(d_sorted.unsure.size()));
        return true;
    }

    //! Sure frames that do not fill a vector may be cheaper in the lanes that the others leave.
    void give_up_spare_sure_frames()
    {
        FrameList& sure = d_sorted.sure;
        FrameList& unsure = d_sorted.unsure;
        const size_t rest = sure.size() % d_kernels.lanes();
        if (time_in_full(unsure.size() + rest) <
            time_in_full(unsure.size()) + d_shortcut_cost.votes) {
            unsure.insert(unsure.end(), sure.end() - rest, sure.end());
            sure.resize(sure.size() - rest);
        }
    }

    void iterate_sure_frames(Batch<Sum>& batch)
    {
        const FrameList& frames = d_sorted.sure;
        const size_t lanes = d_kernels.lanes();
        for (size_t first = 0; first < frames.size(); first += lanes) {
            const auto group = lanes_from(batch.values, frames, first, lanes);
            d_kernels.narrow_to_lanes(group.data(), d_n, d_rows[0]);
            d_kernels.narrow_to_lanes(lanes_from(d_guesses->guesses(), frames, first, lanes).data(),
                                      d_n, d_guess[0]);
            d_kernels.multiply(d_rows[0], d_guess[0], d_rows[0], d_n);
            iterate_as_guessed(d_rows[0], d_guess[0]);
            d_kernels.widen_from_lanes(d_rows[0], d_n, group.data());
        }
    }

    void iterate_in_full(Batch<Sum>& batch, const FrameList& frames, bool early_stop)
    {
        const int lanes = d_kernels.lanes();
        size_t first = 0;
        for (; first + most_frames_alone() < frames.size(); first += lanes) {
            const auto group = lanes_from(batch.values, frames, first, lanes);
            d_kernels.narrow_to_lanes(group.data(), d_n, d_rows[0]);
            iterate(d_rows[0], early_stop);
            d_kernels.widen_from_lanes(d_rows[0], d_n, group.data());
        }
        for (; first < frames.size(); first++) {
            prepare_alone();
            iterate_alone(batch.values[frames[first]]);
        }
    }

    int d_n;
    ShortcutCost d_shortcut_cost;
    //! One for each iteration, since later ones have many more sure frames.
    std::vector<ShortcutAccount> d_accounts;
    //! Empty with the shortcut off.
    std::optional<SureGuesses<Sum>> d_guesses;
    //! For 1, 2 and more iterations still to run.
    std::vector<Margins> d_final_margins;
    SortedFrames d_sorted;
    Rows<T> d_rows;
    Rows<T> d_guess;
};

} // namespace gr::reedmuller
