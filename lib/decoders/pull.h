// SPDX-License-Identifier: GPL-3.0-or-later
//
// On a long code, the ensemble's best wrong word often lies only d or 2d from the right one. A
// member finds a better word far more often if it sees the frame *pulled* a little towards that
// word, the *anchor*. So later members *climb*, in rounds: the best word of a round, always scored
// against the frame itself, becomes the anchor if it fits better. A climb that stalls is given up,
// and a round with no pull starts the next.
//
// A pulled member that returns its anchor is no evidence for it. So a word counts as found only by
// a member with no pull, and once by a climb that arrives at it from another anchor.
#pragma once

#include "decoders/automorphisms.h"
#include "decoders/plan.h"

#include <vector>

namespace gr::reedmuller::pull {

constexpr int shortest_m = 9;
//! The members that run with no pull, one by one, as on a shorter code.
constexpr int first_members = 16;
//! The members of each later round.
constexpr int round_size = 16;
//! A climb is over after so many rounds with no better word.
constexpr int patience = 16;
//! It is also over once so many members have found a word that fits just as the anchor does.
constexpr int most_returns = 4;

//! The finds that end a frame. Those that were long in coming are mostly the ends of climbs, each
//! of which has searched all round its word, so fewer will do.
constexpr int quorum_after(int members) { return ensemble_quorum - (members >= 2048 ? 1 : 0); }

//! Whether an ensemble has any pulled members.
inline bool climbs(const Plan& plan)
{
    return plan.code.m() >= shortest_m && plan.option("members") > first_members;
}

//! The members that run before the first climb, which may be all.
inline int unpulled_members(const Plan& plan)
{
    return climbs(plan) ? first_members : plan.option("members");
}

/*!
 * The positions as elements of GF(2^m), in the order 1, a, a^2, ..., 0. Multiplying them by a is a
 * linear map, which only rotates this order. Member j of a round sees at z the value of z a^j, and
 * then applies a map that the whole round shares.
 */
std::vector<uint16_t> cyclic_order(int m);

//! How hard the positions of a frame are pulled, and how closely its fits can be compared.
class Strengths
{
public:
    explicit Strengths(const Plan& plan);

    //! Takes a conditioned frame.
    void measure(const float* frame);

    //! A share of the mean magnitude, or nothing where the value is erased, punctured or certain.
    float at(size_t z) const { return d_strengths[z]; }
    //! Fits that differ by no more than this are equal. In fixed point it is below 1.
    double tolerance() const { return d_tolerance; }

private:
    //! The best pull follows the noise, which is weaker where a code of high rate is used.
    double d_share;
    //! At each position, the least magnitude that is certain.
    std::vector<float> d_certain;
    std::vector<float> d_strengths;
    double d_tolerance = 0;
};

} // namespace gr::reedmuller::pull
