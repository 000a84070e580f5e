// SPDX-License-Identifier: GPL-3.0-or-later
//
// The conditions under which a guess gives a projection decoder's results. They are on y, the frame
// times the guess's symbols. docs/algorithms.md has the proofs.
#pragma once

#include "decoders/plan.h"

#include <vector>

namespace gr::reedmuller {

//! In each aligned block of `span` positions, any `count` of the y add up to more than `above`.
struct Margin {
    int span;
    int count;
    int above;
};

using Margins = std::vector<Margin>;

/*!
 * With these the guess is *sure*: every projection decodes to the guess's. The first settles the
 * first-order decoders. In fixed point, any others leave room for inner levels that round down.
 */
Margins sure_margins(const Plan& plan);

//! With these too the guess is *final*: it is the hard decision after so many more iterations.
Margins final_margins(const Plan& plan, int iterations);

//! For IPA and its kin in fixed point: if every y is at least this, all the iterations decide for
//! the guess. It is above the largest word if none will do.
int least_lasting_word(const Plan& plan);

} // namespace gr::reedmuller
