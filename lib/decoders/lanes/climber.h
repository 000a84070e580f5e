// SPDX-License-Identifier: GPL-3.0-or-later
//
// The ensemble's pulled members, as pull.h defines them. Few frames get this far, and each stays
// for a time of its own, so the lanes hold one frame's round of members and not several frames.
#pragma once

#include "decoders/lanes/member_permutations.h"
#include "decoders/lanes/recursive.h"
#include "decoders/pull.h"

namespace gr::reedmuller {

class Climber
{
public:
    //! The plan's back end must have kernels.
    explicit Climber(const Plan& plan);

    /*!
     * Goes on from the unpulled members, of which `finds` found `word`. Replaces that by the best
     * word, and returns how many members have run in all.
     */
    template <typename T>
    int run(const T* frame, uint64_t* word, int finds, bool early_stop)
    {
        std::copy_n(frame, d_n, d_input.begin());
        return climb(word, finds, early_stop);
    }

private:
    //! Values in pull::cyclic_order(). Those of a word are +1 and -1.
    using Cycle = std::vector<float>;

    struct Word {
        Cycle symbols;
        double fit;
    };

    int climb(uint64_t* word, int finds, bool early_stop);
    void start(const uint64_t* word);
    //! Decodes `rows` with a round's first `count` members, into d_fits and d_words.
    void run_round(const Rows<float>& rows, int round, int count);
    //! Gives member j's lane the values rotated by j.
    void spread(const Cycle& values, Rows<float>& rows);
    void pull_towards(const Word& anchor);
    void read_word(const uint64_t* packed, int rotation, Cycle& symbols) const;
    bool fits_like(int member, const Word& word) const;
    //! The members of the last round that found the word.
    int count_finds(const Word& word, int count);

    const int d_n;
    const int d_first;
    const int d_members;
    const std::unique_ptr<LaneKernels<float>> d_kernels;
    const int d_lanes;
    //! The vectors that a round takes.
    const int d_vectors;
    const std::vector<uint16_t> d_order;
    RecursivePass<float> d_pass;
    MemberPermutations d_permutations;
    pull::Strengths d_strengths;

    std::vector<float> d_input;
    Cycle d_frame;
    Cycle d_pulls;
    Cycle d_scratch;
    //! The values but the last, and then the first few again.
    std::vector<float> d_wrapped;
    Word d_best;
    Word d_anchor;
    //! These have n rows for each vector.
    Rows<float> d_frame_rows;
    Rows<float> d_pulled_rows;
    Rows<float> d_fits;
    Rows<uint64_t> d_words;
};

} // namespace gr::reedmuller
