// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <vector>

namespace gr::reedmuller {

//! Finds the codewords of a stream by the tags that a CodewordTag names.
class CodewordGate
{
public:
    CodewordGate(const CodewordTag& rule, size_t n);

    void restart() { d_left = 0; }
    //! Whether the next item starts a codeword, if no tag says otherwise.
    bool is_open() const { return d_left > 0; }

    /*!
     * Finds up to `most` whole codewords in `count` items, of which the first is at `offset` and
     * which have these tags. Returns how many of the items it is done with.
     */
    size_t find(const std::vector<tag_t>& tags, uint64_t offset, size_t count, size_t most);

    //! These three are on the latest find(), and count from its first item.
    const std::vector<size_t>& starts() const { return d_starts; }
    //! The latest codeword that an item is in.
    std::optional<size_t> codeword_of(size_t item) const;
    size_t skipped_items() const { return d_skipped; }

private:
    pmt::pmt_t d_key;
    size_t d_per_tag;
    size_t d_n;
    //! Codewords still to come of the latest tag.
    size_t d_left = 0;
    std::vector<size_t> d_starts;
    size_t d_skipped = 0;
};

} // namespace gr::reedmuller
