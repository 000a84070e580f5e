// SPDX-License-Identifier: GPL-3.0-or-later
//
// condition_frame() for the frames that need no special care, which are nearly all.
#pragma once

#include "kernels/highway/vector.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

HWY_INLINE float float_from_bits(int32_t bits)
{
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

//! A vector for each of up to width<float> frames, to be reduced to a number each.
template <typename T>
class PerFrame
{
public:
    HWY_INLINE void set(size_t frame, Vector<T> x) { store(x, d_rows, frame); }
    HWY_INLINE T operator[](size_t frame) const { return d_rows[frame]; }

    //! Joins the lanes of each vector. A round joins the even lanes of two vectors with their odd
    //! ones, which halves the lanes of both for two shuffles, until each frame has one lane left.
    template <typename Join>
    HWY_INLINE void reduce(size_t count, const Join& join)
    {
        for (int lanes = width<T>; lanes > 1; lanes /= 2, count = (count + 1) / 2) {
            for (size_t i = 0; i < count; i += 2) {
                const auto low = load(d_rows, i);
                const auto high = load(d_rows, std::min(i + 1, count - 1));
                set(i / 2,
                    join(hn::ConcatEven(tag<T>, high, low), hn::ConcatOdd(tag<T>, high, low)));
            }
        }
    }

private:
    HWY_ALIGN T d_rows[width<T> * width<T>];
};

HWY_INLINE void find_peaks_and_sums(
    const float* soft, int n, size_t count, PerFrame<int32_t>& peaks, PerFrame<float>& sums)
{
    for (size_t frame = 0; frame < count; frame++, soft += n) {
        // Magnitudes are in the order of their bits as integers, where NaN is above infinity. So
        // the peak shows a NaN, which a maximum of floats might drop.
        auto peak = all<int32_t>(0);
        auto sum = all(0.0F);
        for (int z = 0; z < n; z += width<float>) {
            const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
            peak = hn::Max(peak, as<int32_t>(size));
            sum = hn::Add(sum, size);
        }
        peaks.set(frame, peak);
        sums.set(frame, sum);
    }
    peaks.reduce(count, [](auto a, auto b) HWY_ATTR { return hn::Max(a, b); });
    sums.reduce(count, [](auto a, auto b) HWY_ATTR { return hn::Add(a, b); });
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

HWY_INLINE bool may_have_huge_values(const float* soft, int n, float peak, float sum)
{
    if (may_have_known_bits(soft, n, peak)) {
        return true;
    }
    if (sum > peak * static_cast<float>(n) * no_huge_mean) {
        return n < 8;
    }
    auto capped = all(0.0F);
    for (int z = 0; z < n; z += width<float>) {
        const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
        capped = hn::Add(capped, hn::Min(size, all(huge_screen_cap * peak)));
    }
    const float capped_sum = hn::GetLane(hn::SumOfLanes(tag<float>, capped));
    return n < 8 || capped_sum <= no_huge_capped_mean * peak * static_cast<float>(n);
}

//! The power of two that scales a frame of ordinary values, or 0 for any other frame.
HWY_INLINE float
scale_for(const InputFormat& format, const float* soft, int32_t peak_bits, float sum)
{
    constexpr int mantissa_bits = 23;
    constexpr int bias = 127;
    const int exponent = (peak_bits >> mantissa_bits) - bias;
    if (exponent < -100 || exponent > 100 ||
        (format.gain == 0 &&
         may_have_huge_values(soft, format.n, float_from_bits(peak_bits), sum))) {
        return 0;
    }
    // A float with a mantissa of zero is the power of two that its exponent field names.
    const int scale_exponent = format.gain > 0 ? 0 : peak_exponent - 1 - exponent;
    return float_from_bits((bias + scale_exponent) << mantissa_bits);
}

HWY_INLINE void find_automatic_gains(
    const InputFormat& format, const float* soft, size_t count, const float* scales, float* gains)
{
    PerFrame<int32_t> sums;
    for (size_t frame = 0; frame < count; frame++, soft += format.n) {
        auto sum = all<int32_t>(0);
        for (int z = 0; z < format.n; z += width<float>) {
            const auto size = hn::Abs(hn::LoadU(tag<float>, soft + z));
            sum = hn::Add(sum, hn::NearestInt(hn::Mul(size, all(scales[frame]))));
        }
        sums.set(frame, sum);
    }
    sums.reduce(count, [](auto a, auto b) HWY_ATTR { return hn::Add(a, b); });
    for (size_t frame = 0; frame < count; frame++) {
        gains[frame] = automatic_gain(format, sums[frame], format.n);
    }
}

//! Meanwhile it fetches the frame `next` into the cache.
template <typename T>
HWY_INLINE void write_scaled(const InputFormat& format,
                             const float* soft,
                             const float* next,
                             float scale,
                             float gain,
                             T* values)
{
    const auto signed_scale = all(scale * format.sign);
    const auto limit = all(static_cast<float>(format.limit));
    for (int z = 0; z < format.n; z += width<float>) {
        hwy::Prefetch(next + z);
        const auto scaled = hn::Mul(hn::LoadU(tag<float>, soft + z), signed_scale);
        const auto word = bounded(hn::Mul(scaled, all(gain)), limit);
        if constexpr (std::is_integral_v<T>) {
            const hn::Rebind<T, hn::ScalableTag<float>> half;
            hn::StoreU(hn::DemoteTo(half, hn::NearestInt(word)), half, values + z);
        } else {
            hn::StoreU(format.limit != 0 ? hn::Round(word) : scaled, tag<T>, values + z);
        }
    }
}

/*!
 * condition_frame() for the first `count` of the frames given, up to width<float>. One that is not
 * ordinary gets the unit 0. Each step takes all the frames, so that none waits for the result of
 * the step before.
 */
template <typename T>
HWY_INLINE void condition_ordinary(const InputFormat format,
                                   const float* soft,
                                   size_t count,
                                   size_t given,
                                   T* values,
                                   double* units)
{
    const size_t n = format.n;
    PerFrame<int32_t> peaks;
    PerFrame<float> sums;
    find_peaks_and_sums(soft, format.n, count, peaks, sums);
    float scales[width<float>];
    float gains[width<float>];
    for (size_t frame = 0; frame < count; frame++) {
        scales[frame] = scale_for(format, soft + frame * n, peaks[frame], sums[frame]);
        gains[frame] = format.gain > 0 ? format.gain : 1;
    }
    if (format.has_automatic_gain()) {
        find_automatic_gains(format, soft, count, scales, gains);
    }
    for (size_t frame = 0; frame < count; frame++) {
        units[frame] = 0;
        if (scales[frame] != 0) {
            const size_t next = std::min(frame + count, given - 1);
            write_scaled(format, soft + frame * n, soft + next * n, scales[frame], gains[frame],
                         values + frame * n);
            units[frame] = format.sign / (double{ scales[frame] } * gains[frame]);
        }
    }
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
