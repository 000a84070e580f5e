// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::reedmuller {

namespace link {
class FrameFormat;
}

/*!
 * \brief Turns payloads into frames of bits for any modem, which a Deframer finds again.
 *
 * A frame has a sync word, a coded length, and a coded, interleaved and scrambled body with a
 * CRC; docs/formats.md defines it. A Framer is immutable, cheap to copy and safe to share
 * between threads.
 */
class REEDMULLER_API Framer
{
public:
    //! The version in a frame's header.
    static constexpr int format_version = 1;

    /*!
     * \brief Makes a framer.
     * \param code Protects the body. The frame does not name it, so both ends must agree on it.
     */
    explicit Framer(const Code& code);

    //! The code that protects the body.
    const Code& code() const;
    //! The most bytes in a payload: 4095, or fewer for a code of a rate below about 1/32.
    size_t max_payload() const;
    /*!
     * \brief Sizes a frame. Throws std::invalid_argument past max_payload().
     * \param payload_bytes The payload's length.
     * \return The frame's bits, a multiple of 8.
     */
    size_t frame_length(size_t payload_bytes) const;
    /*!
     * \brief Makes a frame. Throws std::invalid_argument past max_payload().
     * \param payload Any bytes, or none.
     * \return frame_length() bits, one in each byte.
     */
    std::vector<uint8_t> frame(const std::vector<uint8_t>& payload) const;

private:
    std::shared_ptr<const link::FrameFormat> d_format;
};

} // namespace gr::reedmuller
