// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/split_mix.h"
#include "decoders/map_risk.h"

#include <gnuradio/reedmuller/code.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <tuple>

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

//! The ensemble's maps in turn: the identity, then the same ones on every machine.
class AutomorphismSequence
{
public:
    //! Random maps.
    explicit AutomorphismSequence(int m) : d_m(m), d_random(m) {}
    //! The same, but for a chip's own maps and for those that are chosen to suit a layer.
    explicit AutomorphismSequence(const Plan& plan);

    int m() const { return d_m; }
    Automorphism next();

private:
    //! A map, after its risk and the place at which it was drawn.
    using Rated = std::tuple<double, int, Automorphism>;

    Automorphism random_map();
    //! The least risky of the random maps so far.
    Automorphism chosen_map();
    void draw_into_pool(int count);

    int d_m;
    bool d_of_chip = false;
    bool d_started = false;
    Automorphism d_map{};
    SplitMix d_random;

    //! The rest is used only if maps are chosen.
    std::optional<MapRisk> d_risk;
    int d_drawn = 0;
    int d_chosen = 0;
    //! The maps that were drawn and not yet chosen, with the least risk on top.
    std::priority_queue<Rated, std::vector<Rated>, std::greater<>> d_pool;
    //! The chosen maps that first project in each direction.
    std::vector<int> d_uses;
};

Automorphism inverse(Automorphism map, int m);

//! Writes the image of each of the 2^m positions.
void tabulate(const Automorphism& map, int m, uint16_t* images);

} // namespace gr::reedmuller
