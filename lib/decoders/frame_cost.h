// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/plan.h"

namespace gr::reedmuller {

//! The rough time of one frame on one core, in seconds. Every batch size is derived from it.
struct FrameCost {
    //! On a signal that the code can correct.
    double usual;
    //! If the frame runs every iteration or member in full.
    double worst;
};

FrameCost frame_cost(const Plan& plan);

//! The rough times of a projection decoder's shortcut, where a full iteration on a vector takes 1.
struct ShortcutCost {
    //! Making and testing one vector of guesses.
    double guess;
    //! The iteration on a vector of sure frames.
    double votes;
};

ShortcutCost shortcut_cost(const Plan& plan);

} // namespace gr::reedmuller
