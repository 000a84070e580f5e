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

//! With the bits in a symbol of each.
constexpr std::array<const char*, 5> modulation_names = { "bpsk", "qpsk", "8psk", "16qam",
                                                          "64qam" };
constexpr std::array<int, 5> modulation_bits = { 1, 2, 3, 4, 6 };

template <typename Names>
size_t index_of(const char* what, const std::string& name, const Names& names)
{
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
        refuse("unknown ", what, " '", name, "'; use one of ", listed(names));
    }
    return found - names.begin();
}

} // namespace

Channel::Channel(const std::string& name, double level, const std::string& modulation)
    : d_kind(static_cast<Kind>(index_of("channel", name, channel_names))),
      // The level's bits choose the random streams, and -0 must not differ from 0.
      d_level(level == 0 ? 0 : level),
      d_modulation(index_of("modulation", modulation, modulation_names))
{
    if (d_kind == Kind::awgn || d_kind == Kind::rayleigh) {
        if (!(std::abs(level) <= max_ebn0_db)) {
            refuse("Eb/N0 must be from ", -max_ebn0_db, " to ", max_ebn0_db, " dB, not ", level);
        }
        return;
    }
    if (bits_per_symbol() != 1) {
        refuse(name, " carries bits, not symbols; leave out the modulation");
    }
    const double most = d_kind == Kind::bsc ? 0.5 : 1;
    if (!(level >= 0 && level <= most)) {
        refuse("the probability for ", name, " must be from 0 to ", most, ", not ", level);
    }
}

std::string Channel::name() const { return channel_names[static_cast<size_t>(d_kind)]; }

std::string Channel::modulation() const { return modulation_names[d_modulation]; }

int Channel::bits_per_symbol() const { return modulation_bits[d_modulation]; }

} // namespace gr::reedmuller
