// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief The steps of the projection decoders, for building a decoder of your own.
 *
 * A batch is `frames` frames, one after another, each of n = 2^m values with m from 1 to 12. Bits
 * are one per byte. Buffers need no alignment, and an output may not overlap an input.
 *
 * NaN counts as 0, and a magnitude above largest_value as that. Every back end but "reference",
 * which adds in double precision, gives the same values. Calls on one object take turns; a copy
 * runs in parallel. Bad arguments throw std::invalid_argument.
 */
class REEDMULLER_API Kernels
{
public:
    //! 2^100. No sum of such values overflows.
    static constexpr float largest_value = 0x1p100F;

    /*!
     * \brief Chooses a back end.
     * \param backend One of backends(), or "auto" as for a Decoder.
     * \param positive_bit The bit that a positive value stands for: 1 in GNU Radio, 0 in textbooks.
     */
    explicit Kernels(const std::string& backend = "auto", int positive_bit = 1);
    /*!
     * \brief The same settings, with working memory of its own.
     * \param other The kernels to copy.
     */
    Kernels(const Kernels& other);
    /*!
     * \brief Takes another's settings.
     * \param other The kernels to copy.
     * \return This object.
     */
    Kernels& operator=(const Kernels& other);
    //! Frees the working memory.
    ~Kernels();

    //! \return The back end, with "auto" resolved.
    const std::string& backend() const;
    //! \return The bit that a positive value stands for.
    int positive_bit() const;

    /*!
     * \brief The soft value of the XOR of two bits: the smaller magnitude, signed as that XOR.
     * \param a `count` soft values.
     * \param b As many others.
     * \param count Any number.
     * \param result Gets `count` values.
     */
    void min_sum(const float* a, const float* b, size_t count, float* result);

    /*!
     * \brief Min-sum projection, which turns a noisy word of RM(m, r) into one of RM(m-1, r-1).
     *
     * Value t is the min_sum() of positions z and z ^ b, where z is t with a 0 inserted at b's
     * highest bit.
     * \param soft The batch.
     * \param frames Its frames.
     * \param m The log2 of a frame's length.
     * \param b The projection, from 1 to n - 1.
     * \param projected Gets n / 2 values a frame.
     */
    void project(const float* soft, size_t frames, int m, int b, float* projected);

    /*!
     * \brief The Hadamard transform, in natural order and not normalised.
     *
     * Entry i is the sum of the values t, each negated if i & t has an odd number of ones.
     * \param values The batch.
     * \param frames Its frames.
     * \param m The log2 of a frame's length.
     * \param spectrum Gets n values a frame.
     */
    void hadamard(const float* values, size_t frames, int m, float* spectrum);

    /*!
     * \brief The most likely codeword of RM(m, 1), from the transform's largest magnitude.
     *
     * On a tie the lowest entry wins.
     * \param soft The batch.
     * \param frames Its frames.
     * \param m The log2 of a frame's length.
     * \param words Gets n bits a frame.
     */
    void decode_first_order(const float* soft, size_t frames, int m, uint8_t* words);

    /*!
     * \brief CPA's subspaces for a code, in the order in which DecoderOptions::projections counts.
     *
     * A subspace is given as the r - 1 projections that reach it. Projecting a frame on each of
     * them in turn gives the min-sum of each of the subspace's cosets, which is a first-order word.
     * \param m The log2 of a frame's length.
     * \param r The code's order, from 2 to m - 1. There may be up to 10^7 subspaces.
     * \return r - 1 numbers for each subspace.
     */
    static std::vector<int> subspaces(int m, int r);

    /*!
     * \brief Aggregation: the sum of the votes of decoded projections.
     *
     * A projection's vote on position z is the min-sum of the rest of z's coset, negated if the
     * coset decoded to 1. For a single b, that rest is the value at z ^ b. \param soft The batch
     * that was projected. \param frames Its frames. \param m The log2 of a frame's length. \param
     * projections `depth` numbers for each of at least one: its b, or a chain of them. \param words
     * For each projection in turn, n / 2^depth bits a frame. \param sums Gets n values a frame.
     * Divide by the number of projections for the average. \param depth 1 for IPA, and r - 1 for
     * CPA's subspaces(). \param weights Null, or for each projection in turn, a finite factor for
     * its votes on each frame.
     */
    void aggregate(const float* soft,
                   size_t frames,
                   int m,
                   const std::vector<int>& projections,
                   const uint8_t* words,
                   float* sums,
                   int depth = 1,
                   const float* weights = nullptr);

private:
    class State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::reedmuller
