// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <optional>
#include <string>

namespace gr::reedmuller {

/*!
 * \brief The word format Q(integer_bits:fraction_bits), 3 to 8 bits with the sign.
 *
 * A word is x * gain * 2^fraction_bits, rounded half to even and clamped to +-limit().
 * With no gain, each frame is scaled to a mean magnitude of 2^integer_bits / 4.
 */
class REEDMULLER_API FixedPoint
{
public:
    //! The narrowest word.
    static constexpr int min_bits = 3;
    //! The widest word.
    static constexpr int max_bits = 8;

    /*!
     * \brief Makes a format, or throws std::invalid_argument.
     * \param integer_bits Bits before the binary point, the sign included.
     * \param fraction_bits Bits after it.
     * \param gain What the input is multiplied by, from 1e-30 to 1e30, or nothing to scale each
     * frame automatically.
     */
    explicit FixedPoint(int integer_bits = 3,
                        int fraction_bits = 2,
                        std::optional<double> gain = std::nullopt);

    //! Bits before the binary point, the sign included.
    int integer_bits() const { return d_integer_bits; }
    //! Bits after the binary point.
    int fraction_bits() const { return d_fraction_bits; }
    //! What the input is multiplied by; nothing if that is automatic.
    std::optional<double> gain() const { return d_gain; }
    //! Bits in a word.
    int bits() const { return d_integer_bits + d_fraction_bits; }
    //! The largest word.
    int limit() const { return (1 << (bits() - 1)) - 1; }
    //! Such as "Q(3:2)".
    std::string name() const;

private:
    int d_integer_bits;
    int d_fraction_bits;
    std::optional<double> d_gain;
};

} // namespace gr::reedmuller
