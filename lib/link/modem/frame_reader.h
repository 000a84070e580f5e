// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/deframer.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller::link {

//! A place where a frame may start.
struct Sync {
    //! In bits, from the first that the deframer was given.
    uint64_t offset;
    //! Higher for a better fit.
    float score;
    //! Which of the reader's ways for the sync word to arrive it fits.
    size_t pattern;
};

/*!
 * The part of a deframer that depends on its input, which is soft values or symbols.
 *
 * The deframer keeps the stream, as the floats that append() makes of each input item. A frame's
 * first item is the first that lies wholly within it.
 */
class FrameReader
{
public:
    struct Sizes {
        size_t bits_per_item;
        //! In the input, and as they are kept.
        size_t given_floats;
        size_t kept_floats;
        //! The items that a search needs from each place.
        size_t sync_items;
    };

    FrameReader() = default;
    FrameReader(const FrameReader&) = delete;
    FrameReader& operator=(const FrameReader&) = delete;
    virtual ~FrameReader() = default;

    virtual Sizes sizes() const = 0;
    //! The next items start another stream.
    virtual void restart() {}
    virtual void append(const float* given, size_t count, std::vector<float>& kept) = 0;
    //! Appends the syncs that lie within the items, in order. `first` items came before these.
    virtual void
    find(const float* kept, size_t count, uint64_t first, std::vector<Sync>& syncs) = 0;
    //! Writes soft values for a frame's first `bits`, as they were sent, but for its sync word.
    virtual void read(const float* kept, const Sync& sync, size_t bits, float* soft) = 0;
    //! Says in a packet what had been done to its frame.
    virtual void describe(const Sync& /*sync*/, DeframedPacket& /*packet*/) const {}
};

} // namespace gr::reedmuller::link
