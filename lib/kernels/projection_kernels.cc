// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/projection_kernels.h"

#include "common/bits.h"

namespace gr::reedmuller {
namespace {

template <typename From, typename To>
void write_symbols(const From* x, size_t count, To* word)
{
    std::transform(x, x + count, word,
                   [](From value) { return static_cast<To>(1 - 2 * static_cast<int>(value < 0)); });
}

template <typename Value, typename T>
void copy_to_lanes(const Value* const* frames, int n, int lanes, T* rows)
{
    for (int lane = 0; lane < lanes; lane++) {
        for (int z = 0; z < n; z++) {
            rows[z * lanes + lane] = static_cast<T>(frames[lane][z]);
        }
    }
}

template <typename T, typename Value>
void copy_from_lanes(const T* rows, int n, int lanes, Value* const* frames)
{
    for (int lane = 0; lane < lanes; lane++) {
        for (int z = 0; z < n; z++) {
            frames[lane][z] = Value{ rows[z * lanes + lane] };
        }
    }
}

} // namespace

template <typename T>
void ProjectionKernels<T>::to_lanes(const T* const* frames, int n, T* rows)
{
    copy_to_lanes(frames, n, d_lanes, rows);
}

template <typename T>
void ProjectionKernels<T>::from_lanes(const T* rows, int n, T* const* frames)
{
    copy_from_lanes(rows, n, d_lanes, frames);
}

template <typename T>
void ProjectionKernels<T>::narrow_to_lanes(const Sum* const* frames, int n, T* rows)
{
    if constexpr (std::is_same_v<T, Sum>) {
        to_lanes(frames, n, rows);
    } else {
        copy_to_lanes(frames, n, d_lanes, rows);
    }
}

template <typename T>
void ProjectionKernels<T>::widen_from_lanes(const T* rows, int n, Sum* const* frames)
{
    if constexpr (std::is_same_v<T, Sum>) {
        from_lanes(rows, n, frames);
    } else {
        copy_from_lanes(rows, n, d_lanes, frames);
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

template <typename T>
void ProjectionKernels<T>::average_as_guessed(const T* y,
                                              const T* guess,
                                              int m,
                                              const uint16_t* columns,
                                              int count,
                                              bool whole,
                                              T* spare,
                                              T* average)
{
    const int lanes = d_lanes;
    for (int z = 0; z < 1 << m; z++, guess += lanes, average += lanes) {
        const auto partner = [=](int slot) { return y + (z ^ columns[slot]) * lanes; };
        std::fill_n(spare, lanes, 0);
        if (!whole) {
            for (int slot = 1; slot < count; slot++) {
                merge(partner(slot), spare, 1, Merge::add);
            }
            std::transform(spare, spare + lanes, guess, average,
                           [count](T sum, T symbol) { return sum * symbol / count; });
            continue;
        }
        // With the bits of the slots' numbers reversed, each level of the tree merges one half of
        // the rows into the other. Counting up inverts a number's bits as far as its lowest set
        // one, so the reversed number inverts as many from the top.
        for (int slot = 1, place = 0; slot < count; slot++) {
            place ^= count - (count >> (trailing_zeros(slot) + 1));
            multiply(partner(slot), guess, spare + place * lanes, 1);
        }
        for (int half = count / 2; half > 0; half /= 2) {
            merge(spare + half * lanes, spare, half, Merge::average);
        }
        merge(spare, average, 1, Merge::store);
    }
}

template class ProjectionKernels<int8_t>;
template class ProjectionKernels<int16_t>;
template class ProjectionKernels<float>;

} // namespace gr::reedmuller
