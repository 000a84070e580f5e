// SPDX-License-Identifier: GPL-3.0-or-later
//
// The kernels that need room for sums in every lane: those of the recursive decoders, and those
// that take frames in and out. projection_kernels.h defines the words used here.
#pragma once

#include "kernels/conditioning.h"
#include "kernels/exponentials.h"
#include "kernels/projection_kernels.h"

#include <cstddef>
#include <memory>
#include <vector>

namespace gr::reedmuller {

//! An ensemble member's map as tables: position z goes to image[z], and t comes from source[t].
struct Permutation {
    const uint16_t* image;
    const uint16_t* source;
};

/*!
 * \brief Every kernel, on rows of int16_t or float.
 *
 * A packed word has position z in bit z % 64 of its 64-bit limb z / 64, set for a negative value
 * or symbol. Bits beyond n are 0.
 */
template <typename T>
class LaneKernels : public ProjectionKernels<T>
{
public:
    using ProjectionKernels<T>::ProjectionKernels;
    using ProjectionKernels<T>::lanes;

    // On frames, at any alignment.

    //! condition_frame() on each of `frames` neighbouring frames, whose results go to `units`.
    virtual void condition(
        const InputFormat& format, const float* soft, size_t frames, T* values, double* units);
    //! The hard decision on one frame of n values, as a packed word.
    virtual void pack_signs(const T* frame, int n, uint64_t* word);

    // Value by value, on any number of rows. An output may be one of the inputs.

    //! result = a * b + c.
    virtual void multiply_add(const T* a, const T* b, const T* c, T* result, int rows) = 0;
    //! Clamps x to +-x_limit, adds it to `sum`, and clamps that to +-sum_limit.
    virtual void add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows);

    // On a vector x of log size m, or of n rows.

    //! Row i of `spectrum` gets the sum of x[t], negated where i & t has odd parity. The stages
    //! run from the highest bit down, so every back end rounds alike.
    virtual void hadamard(const T* x, int m, T* spectrum) = 0;
    //! Carries a search for each lane's largest value, or magnitude, over `rows` more rows, which
    //! are numbered from `first`. `peak` is two rows: the first such value so far, and its number.
    virtual void track_peak(const T* x, int rows, bool by_magnitude, int first, T* peak);
    //! The nearest word with an even number of -1: the hard decision, with the first of the
    //! weakest positions flipped if that is odd. m >= 2.
    virtual void decode_parity(const T* x, int m, T* word);
    //! The recursive decoder's word of RM(m, r), for 1 < r < m - 1, where the back end has a
    //! quicker way to it than step by step. If not, it writes nothing and returns false.
    virtual bool decode_recursive(const T* /*x*/, int /*m*/, int /*r*/, T* /*word*/)
    {
        return false;
    }
    //! The same for permute(), that decoder and score() in one. The word of x is scored against
    //! `scored`, which is in the same order.
    virtual bool decode_member(const T* /*x*/,
                               const T* /*scored*/,
                               int /*m*/,
                               int /*r*/,
                               const Permutation& /*map*/,
                               T* /*correlations*/,
                               uint64_t* /*packed*/)
    {
        return false;
    }
    //! Row t of `permuted` gets row source[t].
    virtual void permute(const T* x, int n, const uint16_t* source, T* permuted);
    //! For each of the first `count` lanes, that lane of row t gets position sources[lane][t] of
    //! one frame. Other lanes keep their values.
    virtual void
    permute_to_lanes(const T* frame, int n, const uint16_t* const* sources, int count, T* rows);
    //! Reads position z of a word from its row image[z], to undo a permute(). Writes one row,
    //! the sum of x times that word, and each lane's word packed, lane after lane.
    virtual void score(
        const T* x, int n, const uint16_t* image, const T* word, T* correlations, uint64_t* packed);
    //! The sum of min(x * word, cap) over n >= 4 positions. `caps` and `sums` are one row each.
    virtual void correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums);
    /*!
     * The sum of the `count` smallest of n >= 4 rows of y, or less. It halves the range from 0 to
     * `ranges`, `rounds` times, to find the highest cap that has fewer than `count` values below
     * it. The row `sums` gets the sum of min(y, cap), less (n - count) * cap. That is exact if the
     * cap is the count-th smallest value.
     */
    virtual void
    add_up_smallest(const T* y, int n, int count, const T* ranges, int rounds, T* sums);

private:
    //! One frame, which for a layered code can be longer than any vector.
    std::vector<float> d_conditioned;
};

extern template class LaneKernels<int16_t>;
extern template class LaneKernels<float>;

struct WordSearchFactories;

//! Makes a back end's kernels, for vectors of log size up to m. It may lack the integer ones.
struct KernelFactories {
    //! The lanes of `floats`. There are twice as many of 16 bits, and four times as many bytes.
    int float_lanes = 1;
    std::unique_ptr<LaneKernels<float>> (*floats)(int m) = nullptr;
    std::unique_ptr<LaneKernels<int16_t>> (*shorts)(int m) = nullptr;
    std::unique_ptr<ProjectionKernels<int8_t>> (*bytes)(int m) = nullptr;
    Exponentials exponentials = {};
    const WordSearchFactories* word_search = nullptr;
};

} // namespace gr::reedmuller
