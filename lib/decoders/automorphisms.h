// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/split_mix.h"

#include <gnuradio/reedmuller/code.h>

#include <array>
#include <cstdint>

namespace gr::reedmuller {

//! With early stop, a frame ends once this many members have found its best word.
constexpr int ensemble_quorum = 5;

/*!
 * It also ends at a first word that no other can match. With y the input times the word's
 * symbols, that holds if sum(min(y, cap)) > (n - d) * cap for any cap: every d or more of y
 * then add up to over zero. The cap is sum(y) shifted right by this, a quarter of the mean.
 */
constexpr int proof_cap_shift(int m) { return m + 2; }

//! An invertible linear map of the index bits, as the image of each bit.
using Automorphism = std::array<uint16_t, Code::max_m>;

//! The ensemble's maps in turn: the identity, then the same ones on every machine. They are random,
//! or with `of_chip` those of EnsembleArchitecture.
class AutomorphismSequence
{
public:
    explicit AutomorphismSequence(int m, bool of_chip = false)
        : d_m(m), d_of_chip(of_chip), d_random(m)
    {
    }

    Automorphism next();

private:
    Automorphism random_map();

    int d_m;
    bool d_of_chip;
    bool d_started = false;
    Automorphism d_map{};
    SplitMix d_random;
};

Automorphism inverse(Automorphism map, int m);

//! Writes the image of each of the 2^m positions.
void tabulate(const Automorphism& map, int m, uint16_t* images);

} // namespace gr::reedmuller
