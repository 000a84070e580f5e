// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/radio.h>
#include <gnuradio/reedmuller/sample_counts.h>

#include <vector>

namespace gr::reedmuller {

/*!
 * \brief What the radio source and the radio sink share.
 *
 * A radio is open only while its flowgraph runs. No sample moves until its rate and its frequency
 * have read back as they were set, and the samples that do move are compared with the clock. If it
 * fails to open or to go on, the block logs why and ends. Stopping takes at most two seconds,
 * whatever the driver does. Blocks with the same device arguments share the device.
 *
 * A change that the device refuses leaves it as it was. The call then throws std::invalid_argument,
 * or the block warns later if the device could not answer at once, as while it opens.
 */
class REEDMULLER_API radio_block : virtual public gr::block
{
public:
    /*!
     * \brief Retunes.
     * \param frequency the signal's, in hertz
     */
    virtual void set_frequency(double frequency) = 0;
    /*!
     * \brief Changes the gain.
     * \param gain in dB, on the driver's scale; no value leaves it as it is
     */
    virtual void set_gain(std::optional<double> gain) = 0;
    //! The signal's frequency in hertz.
    virtual double frequency() const = 0;
    //! The gain in dB, unless it is whatever the driver has.
    virtual std::optional<double> gain() const = 0;
    //! The device's samples a second, once it has started.
    virtual std::optional<double> device_rate() const = 0;
    //! Why the radio ended the latest run, if it did.
    virtual std::optional<std::string> failure() const = 0;
    //! What the latest run has logged about the radio's settings and bursts, each once.
    virtual std::vector<std::string> warnings() const = 0;
};

/*!
 * \brief Samples from a SoapySDR radio, at the link's rate and with the signal centred.
 *
 * The first sample has the tags rx_freq (the signal's frequency) and rx_rate, and rx_time if the
 * driver gives times. So has the first after each retuning and each overflow. Samples that the
 * radio had taken before it was retuned are left out.
 */
class REEDMULLER_API radio_source : public radio_block
{
public:
    //! What make() returns.
    using sptr = std::shared_ptr<radio_source>;

    /*!
     * \brief Makes the block, which gives symbol_rate times sps samples a second.
     * \param radio the device and its settings
     * \param symbol_rate in baud
     * \param sps samples per symbol, 2 to 32
     * \return the block
     */
    static sptr make(const Radio& radio, double symbol_rate = 250e3, int sps = 4);

    //! Closes the radio, and ends the stream after the samples that have arrived.
    virtual void finish() = 0;
    //! Times that the radio has dropped samples, by its own word or by the clock.
    virtual uint64_t overflows() const = 0;
    //! The samples that came from the device.
    virtual SampleCounts counts() const = 0;
};

/*!
 * \brief Sends samples that come at the link's rate from a SoapySDR radio.
 *
 * A burst is marked by a packet_len tag, or by tx_sob and tx_eob. When the input pauses after
 * one, the sink pushes it out of the driver's buffers, with the driver's end-of-burst flag or else
 * with zeros. A tx_time tag holds a burst until then, on a device with a clock. A tx_freq tag
 * retunes once the samples before it have left, or once the burst has if it is on the last sample.
 * Samples for a frequency that the device refuses are not sent, and any beyond full scale are
 * clipped. When the input ends, all that is queued leaves before the radio is closed.
 */
class REEDMULLER_API radio_sink : public radio_block
{
public:
    //! What make() returns.
    using sptr = std::shared_ptr<radio_sink>;

    /*!
     * \brief Makes the block, which takes symbol_rate times sps samples a second.
     * \param radio the device and its settings
     * \param symbol_rate in baud
     * \param sps samples per symbol, 2 to 32
     * \return the block
     */
    static sptr make(const Radio& radio, double symbol_rate = 250e3, int sps = 4);

    //! Closes the radio at once, without sending what is queued, and ends.
    virtual void abort() = 0;
    //! Times that the radio ran out of samples where that may have broken a burst.
    virtual uint64_t underflows() const = 0;
};

} // namespace gr::reedmuller
