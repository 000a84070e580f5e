// SPDX-License-Identifier: GPL-3.0-or-later
//
// Aggregation. Each projection votes on every position z with the value of z's partner, negated if
// their coset decoded to 1 (equation (6) of the paper). The decoders average those votes
// (equation (5)). CPA votes with the min-sum of the rest of a larger coset (equation (7)).
#pragma once

#include "kernels/highway/projection.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! ProjectionKernels::vote().
template <typename T>
HWY_INLINE void
write_votes(const T* x, int m, const Cosets& cosets, const T* word, T* votes, Merge how)
{
    with_merge(how, [=](auto fixed) HWY_ATTR {
        for_each_row(1 << (m - 1), [=](size_t t) HWY_ATTR {
            const auto own = load(word, t);
            const size_t z = cosets.computed_leader(t);
            const size_t partner = cosets.partner(z);
            merge_at<decltype(fixed)::value>(times<T>(load_at(x, partner), own), votes, z);
            merge_at<decltype(fixed)::value>(times<T>(load_at(x, z), own), votes, partner);
        });
    });
}

//! ProjectionKernels::vote_min_sum() for one vector of cosets.
template <typename T>
HWY_INLINE void
write_min_sum_votes(const T* x, int m, const Cosets& cosets, const T* values, T* votes, Merge how)
{
    with_merge(how, [=](auto fixed) HWY_ATTR {
        for_each_row(1 << (m - 1), [=](size_t t) HWY_ATTR {
            const auto own = load(values, t);
            const size_t z = cosets.computed_leader(t);
            const size_t partner = cosets.partner(z);
            merge_at<decltype(fixed)::value>(min_sum(load_at(x, partner), own), votes, z);
            merge_at<decltype(fixed)::value>(min_sum(load_at(x, z), own), votes, partner);
        });
    });
}

/*!
 * The same for several. The min-sum of p and v is v clamped to +-|p|, times p's sign. So a
 * position's votes are clamped and added in a register, and take that sign once.
 */
template <typename T, typename Count>
HWY_INLINE void add_up_min_sum_votes(
    const T* x, int m, const Cosets& cosets, const T* values, Count count, T* votes, Merge how)
{
    const size_t half = size_t{ 1 } << (m - 1);
    for (size_t t = 0; t < half; t++) {
        const size_t z[2] = { cosets.computed_leader(t),
                              cosets.partner(cosets.computed_leader(t)) };
        Vector<T> signs[2];
        Vector<T> limits[2];
        Vector<T> sums[2];
        REEDMULLER_UNROLL
        for (int i = 0; i < 2; i++) {
            const auto partner = load_at(x, z[1 - i]);
            signs[i] = symbol<T>(partner);
            limits[i] = hn::Abs(partner);
            sums[i] = how == Merge::add ? times<T>(load_at(votes, z[i]), signs[i]) : all<T>(0);
        }
        for (int vector = 0; vector < count; vector++) {
            const auto own = load(values, vector * half + t);
            sums[0] = hn::Add(sums[0], bounded(own, limits[0]));
            sums[1] = hn::Add(sums[1], bounded(own, limits[1]));
        }
        store_at(times<T>(sums[0], signs[0]), votes, z[0]);
        store_at(times<T>(sums[1], signs[1]), votes, z[1]);
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
