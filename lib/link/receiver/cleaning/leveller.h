// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

namespace gr::reedmuller::link {

/*!
 * A gain control with no lag: scales halves to a power of 1 over each 20 symbols around them.
 *
 * That undoes a radio's gain steps, and turns a jammed stretch down to the size of the rest. The
 * window is a compromise. Beside a step of 20 dB it all but erases 8 symbols, and in noise the
 * gain strays by 1 / (2 sqrt(20)), or 11%.
 */
Samples levelled(Samples halves);
//! The same in place, for a multiple of 8 halves.
void level(Sample* halves, size_t count);

//! Whether the power over 64 symbols changes threefold, which noise and data alone do not do.
bool level_changes(const Sample* halves, size_t symbols);

} // namespace gr::reedmuller::link
