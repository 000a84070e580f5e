// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/conditioning.h"
#include "kernels/rows.h"

#include <cstddef>
#include <cstdint>
#include <memory>

namespace gr::reedmuller {

//! How new values meet those already in place. `average` is the fixed-point (a + b) >> 1.
enum class Merge { store, add, average };

/*!
 * \brief The steps that every decoder is written on, for many frames at once.
 *
 * A row holds one position of lanes() frames. A vector of log size m is 2^m rows, and a word
 * is a vector of +1 for bit 0 and -1 for bit 1. A first-order decision is two rows: the
 * index of the transform's peak, then the word's first symbol; zeros in both abstain.
 *
 * T is int16_t, or float, which also holds fixed-point sums too wide for 16 bits. A back end
 * supplies the pure virtual steps, and may replace the others, which are plain loops. It
 * owns scratch memory, so it serves one thread.
 */
template <typename T>
class LaneKernels
{
public:
    static constexpr int max_lanes = 128;

    explicit LaneKernels(int lanes) : d_lanes(lanes) {}
    virtual ~LaneKernels() = default;

    int lanes() const { return d_lanes; }
    Rows<T> make_rows(size_t count) const { return Rows<T>(count, d_lanes); }

    // Frames, each n neighbouring values.

    //! condition_frame() on each frame.
    virtual void condition(
        const InputFormat& format, const float* soft, size_t frames, T* values, double* units);
    //! The hard decision, packed.
    virtual void pack_signs(const T* frame, int n, uint64_t* word);
    //! Takes lanes() frames, which may repeat.
    virtual void to_lanes(const T* const* frames, int n, T* rows);
    virtual void from_lanes(const T* rows, int n, T* const* frames);
    //! In the `chosen` lanes, those not 0, swaps rows z and z ^ flip of a vector of log size m,
    //! for each z whose bit `low` is clear and whose higher bit `high` is set.
    virtual void swap_rows(T* x, int m, int low, int high, int flip, const T* chosen);

    // Row by row. The result may take the place of an input.

    virtual void multiply(const T* a, const T* b, T* product, int rows) = 0;
    //! result = a * b + c
    virtual void multiply_add(const T* a, const T* b, const T* c, T* result, int rows) = 0;
    virtual void merge(const T* x, T* into, int rows, Merge how) = 0;
    virtual void hard_decide(const T* x, T* word, int rows);
    virtual void add_scaled(const T* x, T weight, T* sum, int rows);
    //! sum = clamp(sum + clamp(x, x_limit), sum_limit)
    virtual void add_clamped(const T* x, T x_limit, T* sum, T sum_limit, int rows);
    //! x / 2^shift, rounded down if `whole`.
    void scale_down(const T* x, int shift, bool whole, T* result, int rows) const;

    // Projection and aggregation, on a vector x of log size m.

    virtual void project(const T* x, int m, int b, T* projected) = 0;
    //! Each position's vote is its partner's value times its coset's symbol.
    virtual void vote(const T* x, int m, int b, const T* word, T* votes, Merge how) = 0;
    //! Each position's vote is the min-sum of its partner's value and its coset's.
    virtual void vote_min_sum(const T* x, int m, int b, const T* cosets, T* votes, Merge how) = 0;
    //! Projects on each column and makes its first-order decision; column 0 abstains. m >= 4.
    //! Columns 0 and 1 precede the others, and in fixed point x holds words, not sums.
    virtual void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions) = 0;
    virtual int widest_tree() const { return 1; }
    /*!
     * The columns' votes, from their decisions. Each `tree` neighbours, a power of two up to
     * widest_tree(), pass a divider tree. The first tree merges as `how` says and the others
     * add to it; Merge::average takes only one.
     */
    virtual void vote_first_order(const T* x,
                                  int m,
                                  const uint16_t* columns,
                                  int count,
                                  int tree,
                                  const T* decisions,
                                  T* votes,
                                  Merge how) = 0;

    // Whole words.

    //! m >= 3.
    virtual void decode_first_order(const T* x, int m, T* word) = 0;
    virtual void decode_parity(const T* x, int m, T* word);
    //! Row z goes to row image[z].
    virtual void permute(const T* x, int n, const uint16_t* image, T* permuted);
    //! Undoes permute() on a word. Gives each lane's correlation with x, and its packed word.
    virtual void score(
        const T* x, int n, const uint16_t* image, const T* word, T* correlations, uint64_t* packed);
    //! Each lane's sum of min(x * word, cap). `caps` and `sums` are one row each.
    virtual void correlate_capped(const T* x, int n, const T* word, const T* caps, T* sums);

private:
    int d_lanes;
};

extern template class LaneKernels<int16_t>;
extern template class LaneKernels<float>;

//! Makes a back end's kernels, for vectors of log size up to m and fixed-point words up to
//! `largest_word`.
template <typename T>
using KernelFactory = std::unique_ptr<LaneKernels<T>> (*)(int m, int largest_word);

} // namespace gr::reedmuller
