// SPDX-License-Identifier: GPL-3.0-or-later
//
// The steps of the projection decoders, for many frames at once. These words are used here and
// in lane_kernels.h:
//
//   frame     One received block: its n values side by side in memory.
//   lane      One slot of a vector register. Each lane works on another frame.
//   row       lanes() values side by side: the same position of every frame.
//   vector    2^m rows, one after another, position 0 first. m is its log size.
//   value     Soft information. Positive means bit 0, as in the paper.
//   symbol    +1 for bit 0 and -1 for bit 1. A symbol of 0 abstains from a vote.
//   word      A vector of symbols.
//   column    A number b from 1 to 2^m - 1, which names the projection on {0, b}.
//   coset     The positions z and z ^ b. Coset t has z = coset_leader(t, b).
//   decision  A first-order word in two rows: the index i of the Hadamard transform's peak, then
//             the symbol s at position 0. Position t has s, negated if i & t has odd parity.
//             Zeros in both rows abstain.
//   tree      The paper's divider tree, which averages 2^j votes: neighbours become (a + b) >> 1
//             until one is left.
//   dummy     Column 0, whose votes are zeros. It fills a divider tree's spare slot.
//
// For example, this adds the votes of column 5 of a second-order code to `votes`:
//
//   kernels.to_lanes(frames, 1 << m, x);
//   kernels.project(x, m, 5, projected);
//   kernels.decode_first_order(projected, m - 1, word);
//   kernels.vote(x, m, 5, word, votes, Merge::add);
//
// Rows come from make_rows(), which aligns them. An output may not overlap an input unless its
// kernel says so. No kernel checks for overflow: the caller keeps to the ranges given here.
#pragma once

#include "kernels/rows.h"

#include <cstdint>
#include <type_traits>

namespace gr::reedmuller {

//! The most lanes that any back end has.
constexpr int max_lanes = 128;

//! How a kernel's result r meets the value v that is already in its output.
enum class Merge {
    //! r replaces v.
    store,
    //! v + r.
    add,
    //! (v + r) >> 1 on whole numbers: one node of the paper's divider tree.
    average,
};

//! What holds a sum of many values of type T.
template <typename T>
using SumOf = std::conditional_t<std::is_same_v<T, int8_t>, int16_t, T>;

// The range of byte lanes. Values are fixed-point words of up to five bits, so that a byte holds
// the sum of eight, and a position's number fits a byte as well.
constexpr int largest_byte_value = 15;
constexpr int votes_per_byte = 8;
constexpr int largest_byte_log_size = 8;

/*!
 * \brief Projection, first-order decoding and aggregation on rows of T.
 *
 * | T       | Range                                                                     |
 * |---------|---------------------------------------------------------------------------|
 * | int8_t  | See largest_byte_value. Any result, before an average, is within +-120    |
 * | int16_t | Every result and every entry of a transform is within +-32767             |
 * | float   | Finite. Whole numbers are exact while results stay within +-2^24          |
 *
 * A back end supplies the pure virtual kernels, and may replace the others, which are plain
 * loops. It owns scratch memory, so it serves one thread.
 */
template <typename T>
class ProjectionKernels
{
public:
    using Sum = SumOf<T>;

    explicit ProjectionKernels(int lanes) : d_lanes(lanes) {}
    virtual ~ProjectionKernels() = default;

    int lanes() const { return d_lanes; }
    Rows<T> make_rows(size_t count) const { return Rows<T>(count, d_lanes); }
    //! Rows of sums. Where Sum is not T, the order of the lanes within a row is the back end's.
    Rows<Sum> make_sums(size_t count) const { return Rows<Sum>(count, d_lanes); }

    // Between frames and lanes.

    //! Position z of frames[lane] goes to that lane of row z. Takes lanes() pointers, which may
    //! repeat, to frames of n values at any alignment. n is a power of two.
    virtual void to_lanes(const T* const* frames, int n, T* rows);
    //! The reverse. Lanes whose pointers repeat must hold the same values.
    virtual void from_lanes(const T* rows, int n, T* const* frames);
    //! to_lanes() and from_lanes() for frames that are kept as sums. Their values must fit T.
    virtual void narrow_to_lanes(const Sum* const* frames, int n, T* rows);
    virtual void widen_from_lanes(const T* rows, int n, Sum* const* frames);
    //! In the lanes where the row `chosen` is not 0, swaps rows z and z ^ flip of the vector x,
    //! for each z whose bit `low` is clear and whose bit `high` is set. low < high, and `flip`
    //! has bit `low`.
    virtual void swap_rows(T* x, int m, int low, int high, int flip, const T* chosen);

    // Value by value, on any number of rows. An output may be one of the inputs.

    //! product = x * symbols.
    virtual void multiply(const T* x, const T* symbols, T* product, int rows) = 0;
    //! Merges x into `into`.
    virtual void merge(const T* x, T* into, int rows, Merge how) = 0;
    //! word = -1 where x < 0, else +1.
    virtual void hard_decide(const T* x, T* word, int rows);

    // From values to sums and back.

    //! Stores weight * x in `sums`, or adds it to them.
    virtual void add_scaled(const T* x, int weight, Sum* sums, int rows, Merge how);
    //! result = sums / 2^shift, rounded down if `whole`. The result must fit T.
    virtual void scale_down(const Sum* sums, int shift, bool whole, T* result, int rows);
    //! hard_decide() on sums.
    virtual void decide_sums(const Sum* sums, T* word, int rows);

    // Projection and aggregation. x is a vector of log size m.

    //! Equation (4). Row t of `projected`, of 2^(m-1), gets the min-sum of coset t of column b:
    //! the smaller magnitude with the product of the signs.
    virtual void project(const T* x, int m, int b, T* projected) = 0;
    //! Equation (6). Position z's vote is x[z ^ b] times its coset's symbol in `word`, which has
    //! 2^(m-1) rows. `votes` has 2^m.
    virtual void vote(const T* x, int m, int b, const T* word, T* votes, Merge how) = 0;
    /*!
     * A step of equation (7). `cosets` holds `count` vectors of 2^(m-1) rows. From each, position
     * z's vote is the min-sum of x[z ^ b] and its coset's row. The first vote is stored or added
     * as `how` says, and the others are added in order.
     */
    virtual void
    vote_min_sum(const T* x, int m, int b, const T* cosets, int count, T* votes, Merge how) = 0;

    /*!
     * Equation (5) where every projection decodes to that of the word `guess`. With y = x * guess,
     * position z's vote from column b is then guess[z] * y[z ^ b]. `count` is a power of two, at
     * least 16, and the first column is 0, whose votes are zeros. If `whole` the votes pass one
     * divider tree, and otherwise they are added in order. It may overwrite 2^(m+1) `spare` rows.
     */
    virtual void average_as_guessed(const T* y,
                                    const T* guess,
                                    int m,
                                    const uint16_t* columns,
                                    int count,
                                    bool whole,
                                    T* spare,
                                    T* average);

    // First-order decoding. The peak is the transform's entry of largest magnitude, and on a tie
    // the one of lowest index.

    //! The first-order word nearest to the vector x, with m >= 3. Byte lanes need
    //! m < largest_byte_log_size.
    virtual void decode_first_order(const T* x, int m, T* word) = 0;
    //! Projects x, with m >= 4, on each of `count` columns, and writes the decision on each
    //! projection, two rows after two rows. Column 0 gives a decision that abstains.
    virtual void
    decode_projections(const T* x, int m, const uint16_t* columns, int count, T* decisions) = 0;
    //! The largest `tree` that vote_first_order() takes.
    virtual int widest_tree() const { return 1; }
    /*!
     * vote() for each of `count` columns, with the words that decode_projections() decided.
     * Each `tree` neighbouring columns, a power of two that divides `count`, pass a divider tree.
     * The first tree's result merges as `how` says and the others are added in order.
     * Merge::average takes only one tree.
     */
    virtual void vote_first_order(const T* x,
                                  int m,
                                  const uint16_t* columns,
                                  int count,
                                  int tree,
                                  const T* decisions,
                                  T* votes,
                                  Merge how) = 0;

private:
    int d_lanes;
};

extern template class ProjectionKernels<int8_t>;
extern template class ProjectionKernels<int16_t>;
extern template class ProjectionKernels<float>;

} // namespace gr::reedmuller
