// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/plan.h"

namespace gr::reedmuller {

//! Refuses a plan whose algorithm gets noiseless frames wrong, and names what would not.
void require_noiseless_frames_right(const Plan& plan);

} // namespace gr::reedmuller
