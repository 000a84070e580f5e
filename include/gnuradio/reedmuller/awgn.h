// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::reedmuller {

/*!
 * \brief Adds white Gaussian noise, set as Eb/N0 per message bit, at one sample per symbol.
 *
 * The noise depends on the seed and the sample's position alone, so runs repeat exactly.
 */
template <typename Sample>
class REEDMULLER_API awgn : virtual public gr::sync_block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<awgn>;

    /*!
     * \param code            The code that the symbols carry; empty for uncoded bits.
     * \param ebn0_db         From -100 up; infinity adds no noise.
     * \param bits_per_symbol Coded bits in one sample.
     * \param symbol_energy   The input's mean squared magnitude.
     * \param seed            Blocks with the same seed add the same noise.
     */
    static sptr make(const std::optional<Code>& code,
                     double ebn0_db,
                     int bits_per_symbol = 1,
                     double symbol_energy = 1,
                     uint64_t seed = 1);

    //! The present Eb/N0, in dB.
    virtual double ebn0_db() const = 0;
    /*!
     * \brief Changes the noise, from any thread.
     * \param ebn0_db The new Eb/N0, in dB.
     */
    virtual void set_ebn0_db(double ebn0_db) = 0;
    //! The noise's standard deviation in each real dimension.
    virtual double sigma() const = 0;
};

//! For real samples.
using awgn_ff = awgn<float>;
//! For complex samples.
using awgn_cc = awgn<gr_complex>;

} // namespace gr::reedmuller
