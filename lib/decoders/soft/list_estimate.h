// SPDX-License-Identifier: GPL-3.0-or-later
//
// Soft output from a list of codewords, in the manner of Yuan, Duffy and Medard ("Soft-Output
// Successive Cancellation List Decoding", arXiv:2412.03623). The listed words count with their
// likelihoods. The words that nobody found count together, and follow the channel at each bit.
//
// Their total is estimated in three parts, which are this project's:
// - Near the listed words it is that of the rivals found just once, as in the Good-Turing
//   estimate, and at least that of the least likely rival.
// - Elsewhere a random code of this size would hold 2^(k - n) of all the probability. The part
//   of it that is less likely than the list's median word counts in full. The rest counts as far
//   as the members may have missed it: by exp(-f), if they found the best word f times.
// - The members can also settle on a neighbour of the word that was sent, and miss that word. The
//   odds of this rise as the best word fits worse than a word that was sent usually does, and fall
//   quickly with f. On long codes, or with few members, most errors are of this kind.
#pragma once

#include "decoders/soft/word_list.h"
#include "kernels/exponentials.h"

#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller {

class ListEstimate
{
public:
    //! For lists that so many members have made.
    ListEstimate(const Code& code, int members, const Exponentials& exponentials);

    //! Weighs a list. The other functions then describe it, while it and `ratios` last.
    void weigh(const WordList& list, const double* ratios);

    //! The probability of the most likely word.
    double confidence() const;
    //! That word's message.
    void write_message(uint8_t* bits) const;
    void write_ratios(double* code_bits, double* message_bits);

private:
    void find_costs();
    //! The cost, above the best word's, of one word that is as likely as the last two parts.
    double cost_of_distant_words();
    //! Sets d_in_favour to the channel's ratios in favour of a listed word's bits.
    void take_side_of(size_t place);
    //! Sets d_against to the weight of the rivals whose bit differs from the best word's.
    void weigh_rivals(const uint64_t* words);
    //! The odds in favour of the best word's bit, over exp(d_lead), from the weight against it and
    //! the channel's odds in its favour. `scale` is exp(-d_lead).
    double odds_for_best(double against, double channel, double scale) const;
    void write_code_bits(double* ratios);
    void write_message_bits(double* ratios);

    const Code d_code;
    const int d_members;
    const Exponentials d_exponentials;
    const WordList* d_list = nullptr;
    const double* d_ratios = nullptr;
    size_t d_best = 0;
    //! Each word's cost above the best one's.
    std::vector<double> d_costs;
    std::vector<double> d_sorted;
    //! The weights below are likelihoods over the best word's, times exp(d_lead), which keeps
    //! them in range however sure the frame is.
    double d_lead = 0;
    //! Of each word; 0 for the best.
    std::vector<double> d_weights;
    double d_rivals = 0;
    double d_unfound = 0;
    //! These three have an entry for each position.
    std::vector<double> d_in_favour;
    std::vector<double> d_odds;
    std::vector<double> d_against;
    //! The listed words, as PackedCode::show_message() gives them.
    std::vector<uint64_t> d_shown;
};

} // namespace gr::reedmuller
