// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/algorithm_table.h"
#include "kernels/conditioning.h"

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! A decoder's settings, checked and with the defaults filled in.
struct Plan {
    Plan(const Code& code, DecoderOptions options);

    //! These describe the algorithm that runs, which for some codes is not the one named.
    bool iterates() const { return d_running->iterates; }
    bool gives_final_values() const { return d_running->gives_final_values; }
    bool needs_repair() const { return d_running->needs_repair; }
    bool repairs() const { return needs_repair() && options.repair.value_or(true); }
    bool gives_posteriors() const { return d_running->gives_posteriors && !options.fixed_point; }
    bool projects() const { return method == Method::projection || method == Method::collapsed; }

    //! The value of one of the algorithm's own options.
    int option(const std::string& name) const { return options.get(name).value(); }
    int iterations() const { return options.iterations.value_or(1); }
    //! The largest word; 0 in floating point.
    int limit() const { return options.fixed_point ? options.fixed_point->limit() : 0; }
    const Allocation* allocation() const;
    const CpaArchitecture* cpa_architecture() const;
    //! Those that vote, in order; null if all do.
    const std::vector<int>* chosen_projections() const;
    //! Whether the ensemble permutes as EnsembleArchitecture says.
    bool has_chip_maps() const;

    //! The code that the user's frames are in.
    const Code& sent_code() const { return layer ? *layer : code; }

    //! With a layer, the frames of `code` come conditioned, and this leaves them as they are.
    InputFormat input_format() const;
    //! For `count` of the user's values, and then zeros up to a length that the kernels take.
    InputFormat padded_format(int count) const;
    double first_order_decodings() const;
    //! In fixed point, a bound on every value that a lane must hold.
    int64_t largest_sum() const;
    //! The right shift that averages CPA's sum of votes.
    int cpa_shift() const;
    //! Floating point divides by a power of two, to stay exact; this makes it the average.
    double average_correction() const;

    //! The code that the algorithm decodes.
    Code code;
    //! The layered code whose mother that is, if the algorithm runs on its behalf.
    std::optional<Code> layer;
    DecoderOptions options;
    Method method = Method::recursive;
    //! Each subspace is reached once (IUPA, RUPA, CPA).
    bool unique = false;
    //! Inner levels iterate too (RPA, RUPA).
    bool inner_iterations = false;
    //! With a layer, a frame whose signs make a codeword keeps it, whatever the mother's decoder
    //! finds. Only the trial in noiseless.cc turns that off.
    bool keeps_clean_frames = true;

private:
    void choose_algorithm();
    void resolve_options(const Algorithm& algorithm);
    void choose_method(const Algorithm& algorithm);
    void check_architecture(const Algorithm& algorithm) const;
    void resolve_repair();
    void resolve_projections(const Algorithm& algorithm);
    void check_size() const;
    InputFormat user_format(int n) const;
    //! At the top level, or for CPA its subspaces.
    int64_t all_projections() const;
    int64_t top_level_votes() const;

    const Algorithm* d_running = nullptr;
};

} // namespace gr::reedmuller
