// SPDX-License-Identifier: GPL-3.0-or-later
//
// Threefry-4x32, the counter-based random generator of Salmon, Moraes, Dror and Shaw, "Parallel
// random numbers: as easy as 1, 2, 3", SC 2011. The constants are that paper's.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace gr::reedmuller::threefry {

using Words = std::array<uint32_t, 4>;
//! The key's four words, and a fifth that makes their XOR a constant.
using KeySchedule = std::array<uint32_t, 5>;

constexpr KeySchedule schedule_of(const Words& key)
{
    return { key[0], key[1], key[2], key[3], 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3] };
}

constexpr void add_key(Words& x, const KeySchedule& key, uint32_t times_before)
{
    x[0] += key[times_before % 5];
    x[1] += key[(times_before + 1) % 5];
    x[2] += key[(times_before + 2) % 5];
    x[3] += key[(times_before + 3) % 5] + times_before;
}

constexpr void mix(uint32_t& sum, uint32_t& rotated, int bits)
{
    sum += rotated;
    rotated = (rotated << bits | rotated >> (32 - bits)) ^ sum;
}

template <size_t Round>
constexpr void run_round(Words& x, const KeySchedule& key)
{
    constexpr int first_rotation[] = { 10, 11, 13, 23, 6, 17, 25, 18 };
    constexpr int second_rotation[] = { 26, 21, 27, 5, 20, 11, 10, 20 };
    constexpr size_t partner = Round % 2 == 0 ? 1 : 3;
    mix(x[0], x[partner], first_rotation[Round % 8]);
    mix(x[2], x[4 - partner], second_rotation[Round % 8]);
    if (Round % 4 == 3) {
        add_key(x, key, Round / 4 + 1);
    }
}

// The rounds are written out, so that a loop over counters has no inner loop and vectorises.
template <size_t... Rounds>
constexpr void run_rounds(Words& x, const KeySchedule& key, std::index_sequence<Rounds...>)
{
    (run_round<Rounds>(x, key), ...);
}

//! Four random words that depend on the counter and the key alone.
template <size_t Rounds>
constexpr Words random_words(Words counter, const KeySchedule& key)
{
    add_key(counter, key, 0);
    run_rounds(counter, key, std::make_index_sequence<Rounds>());
    return counter;
}

} // namespace gr::reedmuller::threefry
