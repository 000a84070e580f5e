// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/reedmuller/api.h>

#include <cstdint>
#include <string>

namespace gr::reedmuller {

//! Errors in whole frames. A rate is 0 until there is a frame.
struct ErrorTotals {
    //! Frames compared.
    uint64_t frames = 0;
    //! Frames with a wrong bit.
    uint64_t frame_errors = 0;
    //! Bits in those frames.
    uint64_t bits = 0;
    //! Wrong bits.
    uint64_t bit_errors = 0;

    //! The frame error rate.
    double fer() const { return frames == 0 ? 0 : static_cast<double>(frame_errors) / frames; }
    //! The bit error rate.
    double ber() const { return bits == 0 ? 0 : static_cast<double>(bit_errors) / bits; }
};

/*!
 * \brief Compares two streams of unpacked bits, frame by frame.
 *
 * After each frame, optional outputs 0 and 1 carry the frame and the bit error rate.
 */
class REEDMULLER_API error_rate_bf : virtual public gr::block
{
public:
    //! How a flowgraph holds the block.
    using sptr = std::shared_ptr<error_rate_bf>;

    //! The longest window, in frames.
    static constexpr int max_window = 1 << 24;

    /*!
     * \param frame_bits Bits in a frame, usually the code's k.
     * \param window     The outputs cover this many of the latest frames; 0 is all.
     * \param label      If not empty, the totals are printed under it when the flowgraph stops.
     */
    static sptr make(int frame_bits, int window = 0, const std::string& label = "");

    //! Totals since the block was made or reset, whatever the window.
    virtual ErrorTotals counts() const = 0;
    //! Forgets every frame so far.
    virtual void reset() = 0;
};

} // namespace gr::reedmuller
