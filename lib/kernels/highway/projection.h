// SPDX-License-Identifier: GPL-3.0-or-later
//
// Projection, equation (3) of the paper: column b pairs each position z with z ^ b, and each pair,
// a coset, gives one position of a word of half the length and one order less.
#pragma once

#include "kernels/highway/min_sum.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! Where the two members of each of a column's cosets are, in bytes from the first row.
struct Cosets {
    HWY_INLINE size_t leader(size_t t) const { return leaders[t]; }
    //! The same with no table, for the address of a store: a CPU may hold back every later load
    //! until it knows that address.
    HWY_INLINE size_t computed_leader(size_t t) const
    {
        return t * row_bytes + (t * row_bytes & from_top);
    }
    HWY_INLINE size_t partner(size_t leader) const { return leader ^ b; }

    const uint32_t* leaders;
    size_t b;
    //! Every bit from b's highest up.
    size_t from_top;
};

//! The cosets of every column, for vectors of log size up to m.
class CosetTable
{
public:
    explicit CosetTable(int m) : d_m(m)
    {
        for (int bit = 0; bit < m; bit++) {
            for (int t = 0; t < 1 << (m - 1); t++) {
                d_leaders.push_back(insert_zero(t, bit) * row_bytes);
            }
        }
    }

    HWY_INLINE Cosets of(int b) const
    {
        return { d_leaders.data() + (floor_log2(b) << (d_m - 1)), b * row_bytes,
                 ~((row_bytes << floor_log2(b)) - 1) };
    }

private:
    int d_m;
    //! For each highest bit of b, the byte offset of each coset's leader.
    std::vector<uint32_t> d_leaders;
};

template <typename T>
HWY_INLINE Vector<T> projected_value(const T* x, const Cosets& cosets, size_t t)
{
    const size_t z = cosets.leader(t);
    const auto leader = pinned(load_at(x, z));
    return pinned(min_sum(leader, load_at(x, cosets.partner(z))));
}

//! projected_value() where x and the result are both lowered by min_sum_offset.
HWY_INLINE Bytes lowered_projected_value(const int8_t* x, const Cosets& cosets, size_t t)
{
    const size_t z = cosets.leader(t);
    const Bytes leader = pinned(load_at(x, z));
    return pinned(lowered_min_sum(leader, load_at(x, cosets.partner(z))));
}

template <typename T>
HWY_INLINE void write_projection(const T* x, int m, const Cosets& cosets, T* projected)
{
    const size_t half = size_t{ 1 } << (m - 1);
    if (cosets.b == half * row_bytes) {
        const T* upper = x + half * width<T>;
        for_each_row(half, [=](size_t t) HWY_ATTR {
            store(min_sum(load(x, t), load(upper, t)), projected, t);
        });
        return;
    }
    for_each_row(half,
                 [=](size_t t) HWY_ATTR { store(projected_value(x, cosets, t), projected, t); });
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
