// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/sync_block.h>

#include <string>

namespace gr::reedmuller {

//! Kernels::min_sum() on two streams of float vectors.
class REEDMULLER_API min_sum_ff : virtual public gr::sync_block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<min_sum_ff>;

    /*!
     * \brief Makes the block.
     * \param vlen The values in a vector.
     * \param positive_bit The bit that a positive value stands for: 1 in GNU Radio, 0 in textbooks.
     * \param backend One of backends(), or "auto".
     * \return The block.
     */
    static sptr make(int vlen = 1, int positive_bit = 1, const std::string& backend = "auto");
};

//! Kernels::project(), from vectors of 2^m floats to vectors of half as many.
class REEDMULLER_API projection_ff : virtual public gr::sync_block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<projection_ff>;

    /*!
     * \brief Makes the block.
     * \param m The log2 of the input vector's length, from 1 to 12.
     * \param b The projection, from 1 to 2^m - 1.
     * \param positive_bit The bit that a positive value stands for: 1 in GNU Radio, 0 in textbooks.
     * \param backend One of backends(), or "auto".
     * \return The block.
     */
    static sptr make(int m, int b, int positive_bit = 1, const std::string& backend = "auto");

    //! \return The projection.
    virtual int b() const = 0;
    /*!
     * \brief Changes the projection while the flowgraph runs.
     * \param b From 1 to 2^m - 1.
     */
    virtual void set_b(int b) = 0;
};

//! Kernels::hadamard() on vectors of 2^m floats.
class REEDMULLER_API hadamard_ff : virtual public gr::sync_block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<hadamard_ff>;

    /*!
     * \brief Makes the block.
     * \param m The log2 of the vector's length, from 1 to 12.
     * \param backend One of backends(), or "auto".
     * \return The block.
     */
    static sptr make(int m, const std::string& backend = "auto");
};

} // namespace gr::reedmuller
