// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller {

//! The sorted list that `given` stands for, among `count` projections that are numbered from
//! `first`. Throws if it is no choice among those.
std::vector<int> choose_projections(const Projections& given, int first, int count);

} // namespace gr::reedmuller
