// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::reedmuller {

//! SplitMix64 (Steele, Lea and Flood, 2014), for choices that every machine must repeat.
class SplitMix
{
public:
    explicit SplitMix(uint64_t seed) : d_state(seed) {}

    uint64_t operator()()
    {
        uint64_t x = d_state += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

private:
    uint64_t d_state;
};

} // namespace gr::reedmuller
