// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

//! Transposes a square block. Each round rotates the bits of (row, lane) by one.
template <typename T, int rounds = floor_log2(width<T>)>
HWY_INLINE void transpose(Vector<T>* x)
{
    if constexpr (rounds > 0) {
        constexpr int half = width<T> / 2;
        Vector<T> odd[half];
        REEDMULLER_UNROLL
        for (int i = 0; i < half; i++) {
            odd[i] = hn::ConcatOdd(tag<T>, x[2 * i + 1], x[2 * i]);
            x[i] = hn::ConcatEven(tag<T>, x[2 * i + 1], x[2 * i]);
        }
        REEDMULLER_UNROLL
        for (int i = 0; i < half; i++) {
            x[half + i] = odd[i];
        }
        transpose<T, rounds - 1>(x);
    }
}

HWY_INLINE float float_from_bits(int32_t bits)
{
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

//! The bit pattern of the largest magnitude, which ranks NaN above infinity.
HWY_INLINE int32_t peak_bits(const float* soft, int n)
{
    auto peak = all<int32_t>(0);
    for (int z = 0; z < n; z += width<float>) {
        peak = hn::Max(peak, hn::BitCast(tag<int32_t>, hn::Abs(hn::LoadU(tag<float>, soft + z))));
    }
    return hn::GetLane(hn::MaxOfLanes(tag<int32_t>, peak));
}

HWY_INLINE bool may_have_huge_values(const float* soft, int n, float peak)
{
    auto capped = all(0.0F);
    for (int z = 0; z < n; z += width<float>) {
        const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
        capped = hn::Add(capped, hn::Min(size, all(huge_screen_cap * peak)));
    }
    const float sum = hn::GetLane(hn::SumOfLanes(tag<float>, capped));
    return n < 8 || sum <= huge_screen_mean * peak * static_cast<float>(n);
}

HWY_INLINE int32_t rounded_magnitude_sum(const float* soft, int n, Vector<float> scale)
{
    auto sum = all<int32_t>(0);
    for (int z = 0; z < n; z += width<float>) {
        sum =
            hn::Add(sum, hn::NearestInt(hn::Abs(hn::Mul(hn::LoadU(tag<float>, soft + z), scale))));
    }
    return hn::GetLane(hn::SumOfLanes(tag<int32_t>, sum));
}

//! condition_frame() for a frame of ordinary values. Returns 0 for any other.
template <typename T>
HWY_INLINE double condition_ordinary(const InputFormat& format, const float* soft, T* values)
{
    constexpr int mantissa_bits = 23;
    constexpr int bias = 127;
    const int n = format.n;
    const int32_t peak = peak_bits(soft, n);
    const int exponent = (peak >> mantissa_bits) - bias;
    if (exponent < -100 || exponent > 100 ||
        (format.gain == 0 && may_have_huge_values(soft, n, float_from_bits(peak)))) {
        return 0;
    }
    const int scale_exponent = format.gain > 0 ? 0 : peak_exponent - 1 - exponent;
    const float scale = float_from_bits((bias + scale_exponent) << mantissa_bits);
    const auto signed_scale = all(scale * format.sign);

    float gain = format.gain > 0 ? format.gain : 1;
    if (format.limit != 0 && format.gain == 0) {
        gain = automatic_gain(format, rounded_magnitude_sum(soft, n, signed_scale), n);
    }
    const bool whole = format.limit != 0;
    const auto limit = all(static_cast<float>(format.limit));
    for (int z = 0; z < n; z += width<float>) {
        const auto scaled = hn::Mul(hn::LoadU(tag<float>, soft + z), signed_scale);
        const auto word = bounded(hn::Mul(scaled, all(gain)), limit);
        if constexpr (std::is_integral_v<T>) {
            const hn::Rebind<T, hn::ScalableTag<float>> half;
            hn::StoreU(hn::DemoteTo(half, hn::NearestInt(word)), half, values + z);
        } else {
            hn::StoreU(whole ? hn::Round(word) : scaled, tag<T>, values + z);
        }
    }
    return format.sign / (double{ scale } * gain);
}

//! The steps between frames and lanes. Frames shorter than a vector take the plain loops.
template <typename T>
class FrameKernels : public LaneKernels<T>
{
public:
    FrameKernels() : LaneKernels<T>(width<T>) {}

    void condition(
        const InputFormat& format, const float* soft, size_t frames, T* values, double* units) final
    {
        for (size_t frame = 0; frame < frames; frame++, soft += format.n, values += format.n) {
            units[frame] = format.n < width<float> ? 0 : condition_ordinary(format, soft, values);
            if (units[frame] == 0) {
                LaneKernels<T>::condition(format, soft, 1, values, units + frame);
            }
        }
    }

    void pack_signs(const T* frame, int n, uint64_t* word) final
    {
        if (n < width<T>) {
            return LaneKernels<T>::pack_signs(frame, n, word);
        }
        for (int start = 0; start < n; start += 64) {
            uint64_t limb = 0;
            for (int z = 0; z < std::min(n, 64); z += width<T>) {
                uint64_t signs = 0;
                const auto negative = hn::Lt(hn::LoadU(tag<T>, frame + start + z), all<T>(0));
                hn::StoreMaskBits(tag<T>, negative, reinterpret_cast<uint8_t*>(&signs));
                limb |= signs << z;
            }
            word[start / 64] = limb;
        }
    }

    void to_lanes(const T* const* frames, int n, T* rows) final
    {
        if (n < width<T>) {
            return LaneKernels<T>::to_lanes(frames, n, rows);
        }
        for (int z = 0; z < n; z += width<T>) {
            Vector<T> block[width<T>];
            REEDMULLER_UNROLL
            for (int i = 0; i < width<T>; i++) {
                block[i] = hn::LoadU(tag<T>, frames[i] + z);
            }
            transpose<T>(block);
            REEDMULLER_UNROLL
            for (int i = 0; i < width<T>; i++) {
                store(block[i], rows, z + i);
            }
        }
    }

    void from_lanes(const T* rows, int n, T* const* frames) final
    {
        if (n < width<T>) {
            return LaneKernels<T>::from_lanes(rows, n, frames);
        }
        for (int z = 0; z < n; z += width<T>) {
            Vector<T> block[width<T>];
            REEDMULLER_UNROLL
            for (int i = 0; i < width<T>; i++) {
                block[i] = load(rows, z + i);
            }
            transpose<T>(block);
            REEDMULLER_UNROLL
            for (int i = 0; i < width<T>; i++) {
                hn::StoreU(block[i], tag<T>, frames[i] + z);
            }
        }
    }

    void swap_rows(T* x, int m, int low, int high, int flip, const T* chosen) final
    {
        const auto kept = hn::Eq(load(chosen, 0), all<T>(0));
        if (hn::AllTrue(tag<T>, kept)) {
            return;
        }
        const size_t set = row_bytes << high;
        const size_t fixed = set | row_bytes << low;
        // Carries run through the two fixed bits, so the others count up.
        for (size_t free = 0; free < row_bytes << m; free = ((free | fixed) + row_bytes) & ~fixed) {
            const size_t one = free | set;
            const size_t other = one ^ (flip * row_bytes);
            const auto a = load_at(x, one);
            const auto b = load_at(x, other);
            store_at(hn::IfThenElse(kept, a, b), x, one);
            store_at(hn::IfThenElse(kept, b, a), x, other);
        }
    }
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
