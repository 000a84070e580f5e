// SPDX-License-Identifier: GPL-3.0-or-later
//
// A projection loses both values of a pair if either is punctured. So a member does best if its map
// pairs punctured positions with each other, and shortened ones with those that were heard. This
// foretells how well a map does that, by following the recursive decoder on an erasure channel.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::reedmuller {

struct Plan;

class MapRisk
{
public:
    //! Nothing where random maps do as well: without a layer, or with one that sends most of its
    //! mother, and below m = 8 or r = 3.
    static std::optional<MapRisk> of(const Plan& plan);

    //! A measure of how often the member fails whose map takes position z to images[z].
    double under(const uint16_t* images);

private:
    MapRisk(std::vector<float> erasures, int r);

    //! For the vector of log size m in d_vectors.
    double risk_of(int m, int r);

    int d_r;
    //! The chance that nothing is known of each position.
    std::vector<float> d_erasures;
    //! Those of a vector of 2^j positions start at 2^j.
    std::vector<float> d_vectors;
};

} // namespace gr::reedmuller
