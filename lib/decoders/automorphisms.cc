// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/automorphisms.h"

#include "common/bits.h"

#include <gnuradio/reedmuller/ensemble_architecture.h>

#include <algorithm>

namespace gr::reedmuller {

Automorphism AutomorphismSequence::next()
{
    if (d_started && !d_of_chip) {
        return random_map();
    }
    for (int bit = 0; bit < d_m; bit++) {
        d_map[bit] = d_started ? EnsembleArchitecture::next_position(d_m, d_map[bit]) : 1 << bit;
    }
    d_started = true;
    return d_map;
}

Automorphism AutomorphismSequence::random_map()
{
    Automorphism map{};
    // Row i is a combination of the images so far whose highest bit is i, or 0.
    Automorphism echelon{};
    for (int bit = 0; bit < d_m;) {
        map[bit] = d_random() >> (64 - d_m);
        int rest = map[bit];
        while (rest != 0 && echelon[floor_log2(rest)] != 0) {
            rest ^= echelon[floor_log2(rest)];
        }
        if (rest != 0) {
            echelon[floor_log2(rest)] = rest;
            bit++;
        }
    }
    return map;
}

Automorphism inverse(Automorphism map, int m)
{
    // Gaussian elimination, keeping map[i] the image of sources[i] throughout.
    Automorphism sources = AutomorphismSequence(m).next();
    for (int bit = 0; bit < m; bit++) {
        int pivot = bit;
        while ((map[pivot] >> bit & 1) == 0) {
            pivot++;
        }
        std::swap(map[bit], map[pivot]);
        std::swap(sources[bit], sources[pivot]);
        for (int i = 0; i < m; i++) {
            const int has_bit = i == bit ? 0 : map[i] >> bit & 1;
            map[i] ^= has_bit * map[bit];
            sources[i] ^= has_bit * sources[bit];
        }
    }
    return sources;
}

void tabulate(const Automorphism& map, int m, uint16_t* images)
{
    images[0] = 0;
    for (int bit = 0; bit < m; bit++) {
        std::transform(images, images + (1 << bit), images + (1 << bit),
                       [image = map[bit]](uint16_t known) { return known ^ image; });
    }
}

} // namespace gr::reedmuller
