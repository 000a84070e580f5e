// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/format/frame_format.h"

#include <gnuradio/reedmuller/framer.h>

namespace gr::reedmuller {

Framer::Framer(const Code& code) : d_format(std::make_shared<link::FrameFormat>(code)) {}

const Code& Framer::code() const { return d_format->code(); }

size_t Framer::max_payload() const { return d_format->max_payload(); }

size_t Framer::frame_length(size_t payload_bytes) const
{
    return d_format->frame_bits(payload_bytes);
}

std::vector<uint8_t> Framer::frame(const std::vector<uint8_t>& payload) const
{
    return d_format->frame(payload);
}

} // namespace gr::reedmuller
