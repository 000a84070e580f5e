// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <string>
#include <vector>

namespace gr::reedmuller {

//! A whole number that only some algorithms take, such as "iterations".
struct AlgorithmOption {
    //! Its name in DecoderOptions::set(), in Python, in stored results and as a flag.
    std::string name;
    //! What it sets, and its default in words.
    std::string description;
    //! The smallest value.
    int minimum;
    //! The largest value.
    int maximum;
    //! Gives the value for a code when none is set.
    int (*default_for)(const Code&);
};

//! What a decoding algorithm takes, and what it can do.
struct Algorithm {
    //! The value of DecoderOptions::algorithm.
    std::string name;
    //! A few words, such as what the name stands for.
    std::string description;
    //! Its own options.
    std::vector<AlgorithmOption> options;
    //! The class of DecoderOptions::architecture, such as "Allocation", or empty.
    std::string architecture;
    //! It refines a frame's values again and again.
    bool iterates;
    //! Its decision may be no codeword. See DecoderOptions::repair.
    bool needs_repair;
    //! DecoderOptions::early_stop has an effect.
    bool stops_early;
    //! It reads only the input's signs, and so takes no DecoderOptions::fixed_point.
    bool hard_input;
    //! It refuses the orders from 2 to m - 2.
    bool first_order_only;
    //! In floating point, it has Decoder::decode_soft().
    bool gives_posteriors;
    //! DecodeOutputs::soft has magnitudes, not just +-1.
    bool gives_final_values;
    //! It takes DecoderOptions::projections.
    bool takes_projections;
};

//! Every algorithm name. The last is "auto", which stands for the best decoder for a code.
REEDMULLER_API std::vector<std::string> algorithms();

/*!
 * \brief Looks an algorithm up.
 * \param name One of algorithms(). Any other throws std::invalid_argument.
 * \return Its entry in the table.
 */
REEDMULLER_API const Algorithm& algorithm_info(const std::string& name);

/*!
 * \brief What runs when an algorithm is asked to decode a code.
 *
 * Orders 0, 1, m - 1 and m have fast optimal decoders, with which "recursive" ends. They run
 * whatever the name, except that an algorithm with hard input keeps order 1. On a layered code,
 * "fht" tries every word and the others run on the mother. One that cannot throws
 * std::invalid_argument. On a small punctured code, "ensemble" tries every word too.
 *
 * \param name One of algorithms(). Any other throws std::invalid_argument.
 * \param code The code to decode.
 * \return The entry of `name`, or of the algorithm that runs in its place.
 */
REEDMULLER_API const Algorithm& algorithm_that_runs(const std::string& name, const Code& code);

} // namespace gr::reedmuller
