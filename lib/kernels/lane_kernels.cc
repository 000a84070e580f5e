// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_kernels.h"

#include <array>
#include <cmath>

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
    d_conditioned.resize(format.n);
    for (size_t frame = 0; frame < frames; frame++) {
        units[frame] = condition_frame(format, soft + frame * format.n, d_conditioned.data());
        std::copy_n(d_conditioned.begin(), format.n, values + frame * format.n);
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
void LaneKernels<T>::add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows)
{
    std::transform(x, x + rows * lanes(), sum, sum, [=](T value, T so_far) {
        return bounded<T>(so_far + bounded(value, x_limit), sum_limit);
    });
}

template <typename T>
void LaneKernels<T>::track_peak(const T* x, int rows, bool by_magnitude, int first, T* peak)
{
    const int count = lanes();
    for (int row = 0; row < rows; row++, x += count) {
        const auto number = static_cast<T>(first + row);
        for (int lane = 0; lane < count; lane++) {
            if (by_magnitude ? std::abs(x[lane]) > std::abs(peak[lane]) : x[lane] > peak[lane]) {
                peak[lane] = x[lane];
                peak[count + lane] = number;
            }
        }
    }
}

template <typename T>
void LaneKernels<T>::decode_parity(const T* x, int m, T* word)
{
    const int width = lanes();
    std::array<T, max_lanes> weakest;
    std::array<T, max_lanes> product;
    std::copy_n(x, width, weakest.begin());
    std::fill_n(product.begin(), width, 1);
    this->hard_decide(x, word, 1 << m);
    for (int row = 0; row < width << m; row += width) {
        for (int lane = 0; lane < width; lane++) {
            weakest[lane] = std::min<T>(std::abs(weakest[lane]), std::abs(x[row + lane]));
            product[lane] *= word[row + lane];
        }
    }
    // The first weakest position takes the product, which then becomes 1. Compilers vectorise this.
    for (int row = 0; row < width << m; row += width) {
        for (int lane = 0; lane < width; lane++) {
            const int flips = static_cast<int>(std::abs(x[row + lane]) == weakest[lane]) &
                              static_cast<int>(product[lane] < 0);
            const auto factor = static_cast<T>(1 - 2 * flips);
            word[row + lane] *= factor;
            product[lane] *= factor;
        }
    }
}

template <typename T>
void LaneKernels<T>::permute(const T* x, int n, const uint16_t* source, T* permuted)
{
    for (int z = 0; z < n; z++) {
        std::copy_n(x + source[z] * lanes(), lanes(), permuted + z * lanes());
    }
}

template <typename T>
void LaneKernels<T>::permute_to_lanes(
    const T* frame, int n, const uint16_t* const* sources, int count, T* rows)
{
    for (int lane = 0; lane < count; lane++) {
        for (int z = 0; z < n; z++) {
            rows[z * lanes() + lane] = frame[sources[lane][z]];
        }
    }
}

template <typename T>
void LaneKernels<T>::score(
    const T* x, int n, const uint16_t* image, const T* word, T* correlations, uint64_t* packed)
{
    const int limbs = (n + 63) / 64;
    std::fill_n(correlations, lanes(), 0);
    std::fill_n(packed, limbs * lanes(), 0);
    for (int z = 0; z < n; z++) {
        const T* symbols = word + image[z] * lanes();
        for (int lane = 0; lane < lanes(); lane++) {
            correlations[lane] += symbols[lane] * x[z * lanes() + lane];
            packed[lane * limbs + z / 64] |= static_cast<uint64_t>(symbols[lane] < 0) << (z % 64);
        }
    }
}

template <typename T>
void LaneKernels<T>::correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums)
{
    std::fill_n(sums, lanes(), 0);
    for (int row = 0; row < n * lanes(); row += lanes()) {
        for (int lane = 0; lane < lanes(); lane++) {
            sums[lane] += std::min<T>(x[row + lane] * word[row + lane], caps[lane]);
        }
    }
}

template <typename T>
void LaneKernels<T>::add_up_smallest(
    const T* y, int n, int count, const T* ranges, int rounds, T* sums)
{
    const int width = lanes();
    std::array<T, max_lanes> caps{};
    for (int round = 1; round <= rounds; round++) {
        std::array<T, max_lanes> tried;
        std::array<int, max_lanes> below{};
        for (int lane = 0; lane < width; lane++) {
            tried[lane] = caps[lane] + ranges[lane] / static_cast<T>(1 << round);
        }
        for (const T* row = y; row != y + n * width; row += width) {
            for (int lane = 0; lane < width; lane++) {
                below[lane] += static_cast<int>(row[lane] < tried[lane]);
            }
        }
        for (int lane = 0; lane < width; lane++) {
            caps[lane] = below[lane] < count ? tried[lane] : caps[lane];
        }
    }
    std::transform(caps.begin(), caps.begin() + width, sums,
                   [=](T cap) { return (count - n) * cap; });
    for (const T* row = y; row != y + n * width; row += width) {
        for (int lane = 0; lane < width; lane++) {
            sums[lane] += std::min(row[lane], caps[lane]);
        }
    }
}

template class LaneKernels<int16_t>;
template class LaneKernels<float>;

} // namespace gr::reedmuller
