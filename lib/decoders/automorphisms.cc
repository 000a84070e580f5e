// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/automorphisms.h"

#include "common/bits.h"
#include "decoders/plan.h"

#include <gnuradio/reedmuller/ensemble_architecture.h>

#include <algorithm>
#include <utility>

namespace gr::reedmuller {

AutomorphismSequence::AutomorphismSequence(const Plan& plan) : AutomorphismSequence(plan.code.m())
{
    d_of_chip = plan.has_chip_maps();
    d_risk = MapRisk::of(plan);
}

Automorphism AutomorphismSequence::next()
{
    const bool started = std::exchange(d_started, true);
    if (started && !d_of_chip) {
        return d_risk ? chosen_map() : random_map();
    }
    for (int bit = 0; bit < d_m; bit++) {
        d_map[bit] = started ? EnsembleArchitecture::next_position(d_m, d_map[bit]) : 1 << bit;
    }
    return d_map;
}

Automorphism AutomorphismSequence::chosen_map()
{
    // Every frame runs the first members, so they are the pick of the most.
    constexpr int first_draws = 4096;
    constexpr int further_draws = 8;
    // Members that first project in one direction tend to fail alike, and would agree on a wrong
    // word. So no direction gets over this many times its share of the members.
    constexpr int most_shares = 8;

    d_uses.resize(1 << d_m);
    draw_into_pool(d_chosen == 0 ? first_draws : further_draws);
    for (;;) {
        const Automorphism map = std::get<Automorphism>(d_pool.top());
        d_pool.pop();
        int& uses = d_uses[inverse(map, d_m)[d_m - 1]];
        if (uses << d_m <= most_shares * d_chosen) {
            uses++;
            d_chosen++;
            return map;
        }
        if (d_pool.empty()) {
            draw_into_pool(further_draws);
        }
    }
}

void AutomorphismSequence::draw_into_pool(int count)
{
    std::vector<uint16_t> images(1 << d_m);
    for (int i = 0; i < count; i++) {
        const Automorphism map = random_map();
        tabulate(map, d_m, images.data());
        d_pool.emplace(d_risk->under(images.data()), d_drawn++, map);
    }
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
