// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/codec_block.h>

#include <deque>
#include <utility>
#include <vector>

namespace gr::reedmuller {

/*!
 * Finds the codewords of a stream by the tags that a CodewordTag names.
 *
 * Each such tag starts a run of codewords. With a count, every run comes out whole, one after the
 * other, even where runs overlap: nothing here can tell which of two tags is the false one. So the
 * gate keeps the items that a later run still needs.
 */
class CodewordGate
{
public:
    //! A codeword is `n` items.
    CodewordGate(const CodewordTag& rule, size_t n, size_t item_size);

    //! Forgets the stream. The next item will be at `offset`.
    void restart(uint64_t offset);
    //! Takes the stream's next items, and the tags on them.
    void add(const void* items, size_t count, std::vector<tag_t> tags);
    bool has_codeword() const;

    /*!
     * Gives up to `most` codewords and returns how many. Each tag on them comes once, with an
     * offset that counts the items in `values`.
     */
    size_t take(size_t most, std::vector<uint8_t>& values, std::vector<tag_t>& tags);

    //! The items that have turned out to be in no codeword, since this was last asked.
    size_t skipped_items() { return std::exchange(d_skipped, 0); }
    //! The items of a codeword that has begun.
    size_t unfinished_items() const { return d_marks.empty() ? 0 : d_end - next_start(); }

private:
    uint64_t next_start() const { return d_marks.front() + d_taken * d_n; }
    //! Ends the runs that are over, and lets go of what no codeword needs.
    void move_on();

    pmt::pmt_t d_key;
    size_t d_per_tag;
    size_t d_n;
    size_t d_item_size;

    //! The stream up to the offset d_end, and the tags on it that have not been given.
    std::vector<uint8_t> d_items;
    uint64_t d_end = 0;
    std::deque<tag_t> d_tags;
    //! Where the runs start, and the codewords given of the first.
    std::deque<uint64_t> d_marks;
    size_t d_taken = 0;
    //! Every item before this offset has been given or skipped.
    uint64_t d_settled = 0;
    size_t d_skipped = 0;
};

} // namespace gr::reedmuller
