// SPDX-License-Identifier: GPL-3.0-or-later
//
// First-order decoding, the "FHT decoder" of section II-B of the paper: the word of RM(m, 1)
// nearest to x is named by the index and the sign of the largest entry of x's Hadamard transform.
// The last stage of the transform is never written out; the search for the peak includes it.
#pragma once

#include "kernels/highway/hadamard.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

template <typename T>
struct Decision {
    Vector<T> index;
    Vector<T> first_symbol;
};

template <typename T>
HWY_INLINE Decision<T> load_decision(const T* decisions, size_t column)
{
    return { load(decisions, 2 * column), load(decisions, 2 * column + 1) };
}

template <typename T>
HWY_INLINE Vector<hwy::MakeSigned<T>> whole_index(Vector<T> index)
{
    if constexpr (std::is_integral_v<T>) {
        return index;
    } else {
        return hn::ConvertTo(tag<int32_t>, index);
    }
}

//! flip_bits() in the lanes whose `mask` has the bit set.
template <typename T>
HWY_INLINE Vector<T> flip_for_bit(Vector<hwy::MakeSigned<T>> mask, int bit)
{
    if constexpr (is_byte<T>) {
        return hn::IfThenElseZero(hn::TestBit(mask, all<T>(1 << bit)), flip_bits<T>());
    } else {
        // The bit moves to the sign's place, and is then spread over the lane.
        const auto set = hn::BroadcastSignBit(hn::ShiftLeftSame(mask, 8 * sizeof(T) - 1 - bit));
        return hn::And(as<T>(set), flip_bits<T>());
    }
}

// Neighbours in Gray order differ in one bit, so each symbol of a first-order word is one XOR from
// the last.
constexpr unsigned gray(unsigned i) { return i ^ (i >> 1); }
//! The bit that changes after step i of a cycle of eight.
constexpr int gray_step(unsigned i) { return i == 7 ? 2 : trailing_zeros(i + 1); }

//! The better of entries index and index + 1, which are a + b and a - b.
template <typename T>
HWY_INLINE Decision<T> last_stage(Vector<T> index, Vector<T> a, Vector<T> b)
{
    if constexpr (is_byte<T>) {
        // The entries may not fit a byte. But a - b is the larger just where a and b have opposite
        // signs, and then has a's sign. Otherwise a + b is negative just where the lower one is.
        // A mask is -1, so subtracting it adds 1, and a spread sign ORed with 1 is a symbol.
        const auto lower = hn::Min(a, b);
        const auto odd = hn::And(hn::Lt(lower, all<T>(0)), hn::Gt(hn::Max(a, b), all<T>(0)));
        return { hn::Sub(index, hn::VecFromMask(tag<T>, odd)),
                 hn::Or(hn::BroadcastSignBit(hn::IfThenElse(odd, a, lower)), all<T>(1)) };
    } else {
        const auto sum = hn::Add(a, b);
        const auto difference = hn::Sub(a, b);
        const auto odd = hn::Gt(hn::Abs(difference), hn::Abs(sum));
        return { hn::Add(index, hn::IfThenElseZero(odd, all<T>(1))),
                 symbol<T>(hn::IfThenElse(odd, difference, sum)) };
    }
}

//! The transform's last stage and its peak at once: max(|a + b|, |a - b|) is |a| + |b|.
template <typename T>
struct PeakSearch {
    using V = Vector<T>;

    HWY_INLINE void offer(V a, V b)
    {
        const V offered = hn::Add(hn::Abs(a), hn::Abs(b));
        const auto better = hn::Gt(offered, size);
        size = hn::Max(size, offered);
        index = hn::IfThenElse(better, next_index, index);
        best_a = hn::IfThenElse(better, a, best_a);
        best_b = hn::IfThenElse(better, b, best_b);
        next_index = hn::Add(next_index, all<T>(2));
    }

    HWY_INLINE Decision<T> decision() const { return last_stage<T>(index, best_a, best_b); }

    V size;
    V index;
    V best_a;
    V best_b;
    V next_index;
};

//! A *source* is a function that gives row t of a vector, so that a projection need not be stored.
//! This runs the transform's lowest stages on one, 2^bits neighbours at a time, and finds the peak.
template <int bits, typename T, typename Source>
HWY_INLINE PeakSearch<T> last_pass(const Source& source, int m)
{
    const Vector<T> zero = all<T>(0);
    PeakSearch<T> peak{ zero, zero, zero, zero, zero };
    for (int start = 0; start < 1 << m; start += 1 << bits) {
        Vector<T> x[1 << bits];
        REEDMULLER_UNROLL
        for (int i = 0; i < 1 << bits; i++) {
            x[i] = source(start + i);
        }
        butterflies<bits, 1>(x);
        REEDMULLER_UNROLL
        for (int i = 0; i < 1 << bits; i += 2) {
            peak.offer(x[i], x[i + 1]);
        }
    }
    return peak;
}

//! Transforms of up to this log size get their own code; larger ones share one.
constexpr int largest_specialised = 6;

//! Calls step with the log size as a compile-time constant, or with 0 for a large one.
template <int size = 3, typename Step>
HWY_INLINE void with_log_size(int m, const Step& step)
{
    if constexpr (size > largest_specialised) {
        step(std::integral_constant<int, 0>());
    } else if (m == size) {
        step(std::integral_constant<int, size>());
    } else {
        with_log_size<size + 1>(m, step);
    }
}

//! Searches the transform of source(0 .. 2^m - 1). `size` is from with_log_size().
template <int size, typename T, typename Source>
HWY_INLINE PeakSearch<T> transform_to_peak(const Source& source, int m, T* scratch)
{
    const auto stored = [scratch](int t) HWY_ATTR { return load(scratch, t); };
    if constexpr (size == 3 || size == 4) {
        return last_pass<size, T>(source, size);
    } else if constexpr (size != 0) {
        first_pass<size - 3>(source, size, scratch);
        return last_pass<3, T>(stored, size);
    } else {
        first_pass<3>(source, m, scratch);
        int left = m - 3;
        for (; left > 4; left -= 2) {
            for (T* part = scratch; part < scratch + (width<T> << m); part += width<T> << left) {
                first_pass<2>([part](int t) HWY_ATTR { return load(part, t); }, left, part);
            }
        }
        return left == 4 ? last_pass<4, T>(stored, m) : last_pass<3, T>(stored, m);
    }
}

//! The first-order decision on the same.
template <int size, typename T, typename Source, std::enable_if_t<!is_byte<T>, int> = 0>
HWY_INLINE Decision<T> decide_first_order(const Source& source, int m, T* scratch)
{
    return transform_to_peak<size>(source, m, scratch).decision();
}

//! Writes the decision's word. m >= 3.
template <typename T>
HWY_INLINE void write_word(const Decision<T>& decision, int m, T* word)
{
    const auto index = whole_index<T>(decision.index);
    const Vector<T> flips[3] = { flip_for_bit<T>(index, 0), flip_for_bit<T>(index, 1),
                                 flip_for_bit<T>(index, 2) };
    Vector<T> current = decision.first_symbol;
    for (unsigned block = 0;;) {
        T* part = word + 8 * gray(block) * width<T>;
        REEDMULLER_UNROLL
        for (unsigned i = 0; i < 8; i++) {
            store(current, part, gray(i));
            current = hn::Xor(current, flips[gray_step(i)]);
        }
        if (++block == 1U << (m - 3)) {
            return;
        }
        current = hn::Xor(current, flip_for_bit<T>(index, 3 + trailing_zeros(block)));
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
