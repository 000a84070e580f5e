// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_kernels.h"

#include "code/bits.h"

#include <gnuradio/reedmuller/code.h>

#include <array>
#include <cmath>
#include <type_traits>

namespace gr::reedmuller {
namespace {

template <typename T>
T bounded(T x, T limit)
{
    return std::min(std::max(x, static_cast<T>(-limit)), limit);
}

} // namespace

template <typename T>
void LaneKernels<T>::condition(
    const InputFormat& format, const float* soft, size_t frames, T* values, double* units)
{
    std::array<float, 1 << Code::max_m> conditioned;
    for (size_t frame = 0; frame < frames; frame++) {
        units[frame] = condition_frame(format, soft + frame * format.n, conditioned.data());
        std::copy_n(conditioned.begin(), format.n, values + frame * format.n);
    }
}

template <typename T>
void LaneKernels<T>::pack_signs(const T* frame, int n, uint64_t* word)
{
    std::fill_n(word, (n + 63) / 64, 0);
    for (int z = 0; z < n; z++) {
        word[z / 64] |= static_cast<uint64_t>(frame[z] < 0) << (z % 64);
    }
}

template <typename T>
void LaneKernels<T>::to_lanes(const T* const* frames, int n, T* rows)
{
    for (int z = 0; z < n; z++) {
        for (int lane = 0; lane < d_lanes; lane++) {
            *rows++ = frames[lane][z];
        }
    }
}

template <typename T>
void LaneKernels<T>::from_lanes(const T* rows, int n, T* const* frames)
{
    for (int z = 0; z < n; z++) {
        for (int lane = 0; lane < d_lanes; lane++) {
            frames[lane][z] = *rows++;
        }
    }
}

template <typename T>
void LaneKernels<T>::swap_rows(T* x, int m, int low, int high, int flip, const T* chosen)
{
    for (int i = 0; i < 1 << (m - 2); i++) {
        const int z = insert_zero(insert_zero(i, low), high) | 1 << high;
        T* one = x + z * d_lanes;
        T* other = x + (z ^ flip) * d_lanes;
        for (int lane = 0; lane < d_lanes; lane++) {
            const T a = one[lane];
            const T b = other[lane];
            one[lane] = chosen[lane] != 0 ? b : a;
            other[lane] = chosen[lane] != 0 ? a : b;
        }
    }
}

template <typename T>
void LaneKernels<T>::hard_decide(const T* x, T* word, int rows)
{
    std::transform(x, x + rows * d_lanes, word,
                   [](T value) { return value < 0 ? T{ -1 } : T{ 1 }; });
}

template <typename T>
void LaneKernels<T>::add_scaled(const T* x, T weight, T* sum, int rows)
{
    std::transform(x, x + rows * d_lanes, sum, sum,
                   [weight](T value, T so_far) { return so_far + weight * value; });
}

template <typename T>
void LaneKernels<T>::add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows)
{
    std::transform(x, x + rows * d_lanes, sum, sum, [=](T value, T so_far) {
        return bounded<T>(so_far + bounded(value, x_limit), sum_limit);
    });
}

template <typename T>
void LaneKernels<T>::scale_down(const T* x, int shift, bool whole, T* result, int rows) const
{
    const T* end = x + rows * d_lanes;
    if (whole) {
        using Whole = std::conditional_t<std::is_integral_v<T>, T, int32_t>;
        std::transform(x, end, result,
                       [shift](T value) { return static_cast<Whole>(value) >> shift; });
    } else {
        const float factor = std::ldexp(1.0F, -shift);
        std::transform(x, end, result, [factor](T value) { return value * factor; });
    }
}

template <typename T>
void LaneKernels<T>::decode_parity(const T* x, int m, T* word)
{
    hard_decide(x, word, 1 << m);
    for (int lane = 0; lane < d_lanes; lane++) {
        int weakest = lane;
        T product = 1;
        for (int i = lane; i < d_lanes << m; i += d_lanes) {
            weakest = std::abs(x[i]) < std::abs(x[weakest]) ? i : weakest;
            product *= word[i];
        }
        word[weakest] *= product;
    }
}

template <typename T>
void LaneKernels<T>::permute(const T* x, int n, const uint16_t* image, T* permuted)
{
    for (int z = 0; z < n; z++) {
        std::copy_n(x + z * d_lanes, d_lanes, permuted + image[z] * d_lanes);
    }
}

template <typename T>
void LaneKernels<T>::score(
    const T* x, int n, const uint16_t* image, const T* word, T* correlations, uint64_t* packed)
{
    const int limbs = (n + 63) / 64;
    std::fill_n(correlations, d_lanes, 0);
    std::fill_n(packed, limbs * d_lanes, 0);
    for (int z = 0; z < n; z++) {
        const T* symbols = word + image[z] * d_lanes;
        for (int lane = 0; lane < d_lanes; lane++) {
            correlations[lane] += symbols[lane] * x[z * d_lanes + lane];
            packed[lane * limbs + z / 64] |= static_cast<uint64_t>(symbols[lane] < 0) << (z % 64);
        }
    }
}

template <typename T>
void LaneKernels<T>::correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums)
{
    std::fill_n(sums, d_lanes, 0);
    for (int row = 0; row < n * d_lanes; row += d_lanes) {
        for (int lane = 0; lane < d_lanes; lane++) {
            sums[lane] += std::min<T>(x[row + lane] * word[row + lane], caps[lane]);
        }
    }
}

template class LaneKernels<int16_t>;
template class LaneKernels<float>;

} // namespace gr::reedmuller
