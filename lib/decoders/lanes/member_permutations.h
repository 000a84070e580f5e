// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/automorphisms.h"
#include "kernels/lane_kernels.h"

#include <utility>
#include <vector>

namespace gr::reedmuller {

//! The permutations of an ensemble. Only the first few keep their tables.
class MemberPermutations
{
public:
    //! Those of any `together` consecutive members can be in use at once.
    MemberPermutations(AutomorphismSequence sequence, int members, int together)
        : d_m(sequence.m()),
          d_kept(std::min(members, most_kept)),
          d_together(together),
          d_latest(together),
          d_tables(2 * (d_kept + (members > d_kept ? together : 0)), 1 << d_m),
          d_sequence(std::move(sequence))
    {
        d_maps.reserve(members);
        for (int member = 0; member < d_kept; member++) {
            fill(member, member);
        }
    }

    Permutation of(int member)
    {
        int slot = member;
        if (member >= d_kept) {
            slot = d_kept + member % d_together;
            if (std::exchange(d_latest[member % d_together], member) != member) {
                fill(slot, member);
            }
        }
        return { d_tables[2 * slot], d_tables[2 * slot + 1] };
    }

private:
    //! Few frames get further, and making the tables costs little beside decoding with them.
    static constexpr int most_kept = 64;

    struct Maps {
        Automorphism forward;
        Automorphism backward;
    };

    void fill(int slot, int member)
    {
        while (static_cast<int>(d_maps.size()) <= member) {
            const Automorphism map = d_sequence.next();
            d_maps.push_back({ map, inverse(map, d_m) });
        }
        tabulate(d_maps[member].forward, d_m, d_tables[2 * slot]);
        tabulate(d_maps[member].backward, d_m, d_tables[2 * slot + 1]);
    }

    int d_m;
    int d_kept;
    int d_together;
    //! The member that last used each of the slots after the kept ones.
    std::vector<int> d_latest;
    Rows<uint16_t> d_tables;
    AutomorphismSequence d_sequence;
    //! As far as any frame has run.
    std::vector<Maps> d_maps;
};

} // namespace gr::reedmuller
