// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/sync_interpolator.h>

#include <optional>

namespace gr::digital {
class constellation;
}

namespace gr::reedmuller {

/*!
 * \brief Symbols to soft values, the highest bit of each symbol first.
 *
 * Made from a constellation, it gives exact log-likelihood ratios, and port "snr" carries the pair
 * of "snr_db" and Es/N0 every 4096 symbols. Made from a number of bits, it only scales the parts of
 * BPSK or QPSK symbols, which is quicker and proportional to those ratios.
 */
class REEDMULLER_API soft_demapper_cf : virtual public gr::sync_interpolator
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<soft_demapper_cf>;

    /*!
     * \brief Makes the block for digital::constellation_bpsk or constellation_qpsk.
     * \param bits_per_symbol 1 for BPSK, 2 for QPSK.
     * \param gain The size of the soft values of a clean symbol of unit energy.
     */
    static sptr make(int bits_per_symbol = 1, float gain = 1);
    /*!
     * \brief Makes the block for any constellation. The modem must have found its phase.
     * \param constellation The bits are those that the stock Constellation Modulator maps to each
     *        point, with no differential coding.
     * \param gain Multiplies the ratios.
     * \param level The input's size over that of the points, or nothing to estimate it.
     * \param noise_power The noise's mean squared magnitude, or nothing to estimate it.
     */
    static sptr make(const std::shared_ptr<digital::constellation>& constellation,
                     float gain = 1,
                     std::optional<double> level = std::nullopt,
                     std::optional<double> noise_power = std::nullopt);

    //! The present gain.
    virtual float gain() const = 0;
    /*!
     * \brief Changes the gain, from any thread.
     * \param gain The new gain, above 0.
     */
    virtual void set_gain(float gain) = 0;

    //! The level in use. Empty with no constellation, or no symbol yet to estimate it from.
    virtual std::optional<double> level() const = 0;
    //! The noise power in use, or empty like level().
    virtual std::optional<double> noise_power() const = 0;
    //! Es/N0 in dB from those two, or empty like level().
    virtual std::optional<double> snr_db() const = 0;
    /*!
     * \brief Changes the level of a block that has a constellation, from any thread.
     * \param level Above 0, or nothing to estimate it.
     */
    virtual void set_level(std::optional<double> level) = 0;
    /*!
     * \brief Changes the noise power of a block that has a constellation, from any thread.
     * \param noise_power Above 0, or nothing to estimate it.
     */
    virtual void set_noise_power(std::optional<double> noise_power) = 0;
};

} // namespace gr::reedmuller
