// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::reedmuller::link {

//! The pulse reaches this many symbols to each side of its peak.
constexpr int pulse_reach = 6;
constexpr double roll_off = 0.35;
//! The signal reaches this far to each side of its carrier, in cycles per symbol.
constexpr double half_bandwidth = (1 + roll_off) / 2;

//! Returns `sps`, or throws if the link cannot work at that many samples per symbol.
int checked_sps(int sps);

//! The root-raised-cosine pulse, with a mean power of 1 per symbol. Throws on a bad `sps`.
std::vector<float> transmit_pulse(int sps);

//! The pulse's spectrum, which is 1 at the carrier. `frequency` is in cycles per symbol.
double pulse_spectrum(double frequency);

} // namespace gr::reedmuller::link
