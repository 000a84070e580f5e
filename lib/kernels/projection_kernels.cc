// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/projection_kernels.h"

#include "code/bits.h"

namespace gr::reedmuller {
namespace {

template <typename From, typename To>
void write_symbols(const From* x, size_t count, To* word)
{
    std::transform(x, x + count, word,
                   [](From value) { return static_cast<To>(1 - 2 * static_cast<int>(value < 0)); });
}

} // namespace

template <typename T>
void ProjectionKernels<T>::to_lanes(const T* const* frames, int n, T* rows)
{
    for (int z = 0; z < n; z++) {
        for (int lane = 0; lane < d_lanes; lane++) {
            *rows++ = frames[lane][z];
        }
    }
}

template <typename T>
void ProjectionKernels<T>::from_lanes(const T* rows, int n, T* const* frames)
{
    for (int z = 0; z < n; z++) {
        for (int lane = 0; lane < d_lanes; lane++) {
            frames[lane][z] = *rows++;
        }
    }
}

template <typename T>
void ProjectionKernels<T>::swap_rows(T* x, int m, int low, int high, int flip, const T* chosen)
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
void ProjectionKernels<T>::hard_decide(const T* x, T* word, int rows)
{
    write_symbols(x, rows * d_lanes, word);
}

template <typename T>
void ProjectionKernels<T>::add_scaled(const T* x, int weight, Sum* sums, int rows, Merge how)
{
    if (how == Merge::store) {
        std::transform(x, x + rows * d_lanes, sums, [weight](T value) { return weight * value; });
    } else {
        std::transform(x, x + rows * d_lanes, sums, sums,
                       [weight](T value, Sum so_far) { return so_far + weight * value; });
    }
}

template <typename T>
void ProjectionKernels<T>::scale_down(const Sum* sums, int shift, bool whole, T* result, int rows)
{
    const Sum* end = sums + rows * d_lanes;
    if (whole) {
        using Whole = std::conditional_t<std::is_integral_v<Sum>, Sum, int32_t>;
        std::transform(sums, end, result,
                       [shift](Sum value) { return static_cast<Whole>(value) >> shift; });
    } else {
        const float factor = 1 / static_cast<float>(1 << shift);
        std::transform(sums, end, result, [factor](Sum value) { return value * factor; });
    }
}

template <typename T>
void ProjectionKernels<T>::decide_sums(const Sum* sums, T* word, int rows)
{
    write_symbols(sums, rows * d_lanes, word);
}

template class ProjectionKernels<int8_t>;
template class ProjectionKernels<int16_t>;
template class ProjectionKernels<float>;

} // namespace gr::reedmuller
