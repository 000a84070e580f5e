// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::reedmuller {

/*!
 * \brief BPSK or QPSK symbols to soft values that are proportional to the exact LLRs.
 *
 * Bits are labelled as by digital::constellation_bpsk and constellation_qpsk, the highest
 * first. A clean symbol of unit energy gives +-gain.
 */
class REEDMULLER_API soft_demapper_cf : virtual public gr::sync_interpolator
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<soft_demapper_cf>;

    /*!
     * \brief Makes the block.
     * \param bits_per_symbol 1 for BPSK, 2 for QPSK.
     * \param gain The size of the soft values of a clean symbol of unit energy.
     */
    static sptr make(int bits_per_symbol = 1, float gain = 1);

    //! The present gain.
    virtual float gain() const = 0;
    /*!
     * \brief Changes the gain, from any thread.
     * \param gain The new gain, above 0.
     */
    virtual void set_gain(float gain) = 0;
};

} // namespace gr::reedmuller
