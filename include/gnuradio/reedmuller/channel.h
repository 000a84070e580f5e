// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <cstddef>
#include <string>

namespace gr::reedmuller {

/*!
 * \brief A simulated channel at one noise level. Its output is positive for a 1.
 *
 * - "awgn": +-1 plus Gaussian noise. Gray-mapped QPSK gives the same values as BPSK.
 * - "rayleigh": each symbol fades on its own, and the receiver weights it by the known fade.
 * - "bsc": +-1, some flipped.
 * - "bec": +-1, some replaced by 0.
 *
 * With 8-PSK and QAM, the first two give the exact log-likelihood ratios of soft_demapper_cf.
 */
class REEDMULLER_API Channel
{
public:
    //! The channels, by the names above.
    enum class Kind { awgn, rayleigh, bsc, bec };
    //! Eb/N0 may be this many dB either side of 0.
    static constexpr int max_ebn0_db = 100;

    /*!
     * \brief Checks the settings, or throws std::invalid_argument.
     * \param name "awgn", "rayleigh", "bsc" or "bec".
     * \param level Eb/N0 in dB, or for "bsc" and "bec" the probability of a flip or erasure.
     * \param modulation "bpsk", "qpsk", "8psk", "16qam" or "64qam", all Gray-coded. With
     *        "rayleigh", the bits of one symbol share a fade.
     */
    Channel(const std::string& name, double level, const std::string& modulation = "bpsk");

    //! Which channel this is.
    Kind kind() const { return d_kind; }
    //! Its name.
    std::string name() const;
    //! The noise level that it was given.
    double level() const { return d_level; }
    //! The modulation's name.
    std::string modulation() const;
    //! From 1 for BPSK to 6 for 64-QAM.
    int bits_per_symbol() const;

private:
    Kind d_kind;
    double d_level;
    size_t d_modulation;
};

} // namespace gr::reedmuller
