// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/channel.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! In the order of Channel::Kind.
constexpr std::array<const char*, 4> channel_names = { "awgn", "rayleigh", "bsc", "bec" };

Channel::Kind find_kind(const std::string& name)
{
    const auto found = std::find(channel_names.begin(), channel_names.end(), name);
    if (found == channel_names.end()) {
        refuse("unknown channel '", name, "'; use one of ", listed(channel_names));
    }
    return static_cast<Channel::Kind>(found - channel_names.begin());
}

} // namespace

Channel::Channel(const std::string& name, double level, const std::string& modulation)
    : d_kind(find_kind(name)),
      // The level's bits choose the random streams, and -0 must not differ from 0.
      d_level(level == 0 ? 0 : level),
      d_bits_per_symbol(modulation == "qpsk" ? 2 : 1)
{
    if (modulation != this->modulation()) {
        refuse("unknown modulation '", modulation, "'; use bpsk or qpsk");
    }
    if (d_kind == Kind::awgn || d_kind == Kind::rayleigh) {
        if (!(std::abs(level) <= max_ebn0_db)) {
            refuse("Eb/N0 must be from ", -max_ebn0_db, " to ", max_ebn0_db, " dB, not ", level);
        }
        return;
    }
    if (d_bits_per_symbol != 1) {
        refuse(name, " carries bits, not symbols; leave out the modulation");
    }
    const double most = d_kind == Kind::bsc ? 0.5 : 1;
    if (!(level >= 0 && level <= most)) {
        refuse("the probability for ", name, " must be from 0 to ", most, ", not ", level);
    }
}

std::string Channel::name() const { return channel_names[static_cast<size_t>(d_kind)]; }

} // namespace gr::reedmuller
