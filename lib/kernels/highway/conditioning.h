// SPDX-License-Identifier: GPL-3.0-or-later
//
// condition_frame() for the frames that need no special care, which are nearly all.
#pragma once

#include "kernels/highway/vector.h"

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

HWY_INLINE float float_from_bits(int32_t bits)
{
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

struct Magnitudes {
    //! The bit pattern of the largest, which ranks NaN above infinity.
    int32_t peak_bits;
    float sum;
};

HWY_INLINE Magnitudes magnitudes_of(const float* soft, int n)
{
    auto peak = all<int32_t>(0);
    auto sum = all(0.0F);
    for (int z = 0; z < n; z += width<float>) {
        const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
        peak = hn::Max(peak, as<int32_t>(size));
        sum = hn::Add(sum, size);
    }
    return { hn::GetLane(hn::MaxOfLanes(tag<int32_t>, peak)),
             hn::GetLane(hn::SumOfLanes(tag<float>, sum)) };
}

//! Nearly every frame has a middling value in its first vector, which rules known bits out.
HWY_INLINE bool may_have_known_bits(const float* soft, int n, float peak)
{
    auto small = all(0.0F);
    for (int z = 0; z < n; z += width<float>) {
        const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
        const auto below_peak = hn::IfThenElseZero(hn::Lt(size, all(peak)), size);
        if (!hn::AllFalse(tag<float>, hn::Gt(below_peak, all(peak / known_ratio)))) {
            return false;
        }
        small = hn::Max(small, below_peak);
    }
    return !hn::AllFalse(tag<float>, hn::Gt(small, all(0.0F)));
}

HWY_INLINE bool may_have_huge_values(const float* soft, int n, const Magnitudes& sizes)
{
    const float peak = float_from_bits(sizes.peak_bits);
    if (may_have_known_bits(soft, n, peak)) {
        return true;
    }
    if (sizes.sum > peak * static_cast<float>(n) * no_huge_mean) {
        return n < 8;
    }
    auto capped = all(0.0F);
    for (int z = 0; z < n; z += width<float>) {
        const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
        capped = hn::Add(capped, hn::Min(size, all(huge_screen_cap * peak)));
    }
    const float sum = hn::GetLane(hn::SumOfLanes(tag<float>, capped));
    return n < 8 || sum <= no_huge_capped_mean * peak * static_cast<float>(n);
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
    const Magnitudes sizes = magnitudes_of(soft, n);
    const int exponent = (sizes.peak_bits >> mantissa_bits) - bias;
    if (exponent < -100 || exponent > 100 ||
        (format.gain == 0 && may_have_huge_values(soft, n, sizes))) {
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

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
