// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/framing.h"

#include <gnuradio/reedmuller/decoder.h>

#include <list>

namespace gr::reedmuller::link {

/*!
 * The receiver's own decoder and, with `any_code`, one like it for each code that headers name.
 *
 * Anybody can send a header, so the effort on another code is limited. An ensemble is made
 * smaller until it fits, and any other decoder that does not fit leaves the code unread.
 */
class BodyDecoders
{
public:
    //! For each coded bit of the hardest word, as frame_cost() estimates it.
    static constexpr double most_seconds = 10e-6;

    BodyDecoders(const Decoder& own, bool any_code) : d_own(own), d_any_code(any_code) {}

    const Decoder& own() const { return d_own; }
    //! Throws if it is for another code.
    void set_own(const Decoder& decoder);

    //! The decoder for the header's code, or null. It lasts until the next call.
    Decoder* find(const Header& header);

private:
    Decoder d_own;
    bool d_any_code;
    //! The latest first.
    std::list<Decoder> d_others;
};

} // namespace gr::reedmuller::link
