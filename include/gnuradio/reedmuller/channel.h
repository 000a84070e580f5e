// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <string>

namespace gr::reedmuller {

/*!
 * \brief A simulated channel at one noise level. Its output is positive for a 1.
 *
 * - "awgn": +-1 plus Gaussian noise. Gray-mapped QPSK gives the same values as BPSK.
 * - "rayleigh": each symbol fades on its own, and the receiver weights it by the known fade.
 * - "bsc": +-1, some flipped.
 * - "bec": +-1, some replaced by 0.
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
     * \param modulation "bpsk" or "qpsk". With "rayleigh", the bits of one symbol share a fade.
     */
    Channel(const std::string& name, double level, const std::string& modulation = "bpsk");

    //! Which channel this is.
    Kind kind() const { return d_kind; }
    //! Its name.
    std::string name() const;
    //! The noise level that it was given.
    double level() const { return d_level; }
    //! "bpsk" or "qpsk".
    std::string modulation() const { return d_bits_per_symbol == 1 ? "bpsk" : "qpsk"; }
    //! 1 for BPSK, 2 for QPSK.
    int bits_per_symbol() const { return d_bits_per_symbol; }

private:
    Kind d_kind;
    double d_level;
    int d_bits_per_symbol;
};

} // namespace gr::reedmuller
