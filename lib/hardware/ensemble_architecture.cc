// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/ensemble_architecture.h>

#include <array>

namespace gr::reedmuller {
namespace {

constexpr int smallest_field = 4;
constexpr int largest_field = 7;
//! The primitive polynomial of each field. rm_field_permutation.v has the same.
constexpr std::array<int, 4> field_polynomials{ 0x13, 0x25, 0x43, 0x83 };
//! Consecutive powers of a decode too much alike. This is prime to 2^m - 1 in each field.
constexpr int power_per_member = 11;

} // namespace

void EnsembleArchitecture::check_fits(const Code& code)
{
    if (code.m() < smallest_field || code.m() > largest_field || code.r() < 1 ||
        code.r() > code.m() - 2) {
        refuse("the ensemble chip is for m from ", smallest_field, " to ", largest_field,
               " and r from 1 to m - 2, not for ", code.name());
    }
}

int EnsembleArchitecture::next_position(int m, int position)
{
    require_range("m", m, smallest_field, largest_field);
    require_range("position", position, 0, (1 << m) - 1);
    for (int i = 0; i < power_per_member; i++) {
        position <<= 1;
        position ^= (position >> m) * field_polynomials[m - smallest_field];
    }
    return position;
}

} // namespace gr::reedmuller
