// SPDX-License-Identifier: GPL-3.0-or-later
//
// What our blocks need from GNU Radio's scheduler, and gr::block does not offer.
#pragma once

#include <gnuradio/block.h>

#include <cstddef>
#include <vector>

namespace gr::reedmuller {

//! Whether upstream is done, and has left fewer than `count` items on input 0.
bool input_ends_within(const gr::block& block, size_t count);

/*!
 * Asks for room for twice `items` in the buffer before the block. Call it from check_topology(),
 * and set the true relative rate again in start(): buffers are made between the two.
 */
void ask_for_input_buffer(gr::block& block, size_t items);

/*!
 * Gives a block's output buffers the same sizes in every run.
 *
 * GNU Radio before 3.10.12 may record a buffer's size as the block's Max Output Buffer, and a
 * maximum makes it ignore the minimum. A second run would then get the default size.
 */
class OutputBuffers
{
public:
    //! Output 0 gets room for twice `items`, unless the user has set a smaller maximum.
    explicit OutputBuffers(size_t items = 0) : d_wanted(2 * static_cast<long>(items)) {}

    //! Call it from check_topology().
    void prepare(gr::block& block, int outputs);

private:
    long d_wanted;
    //! The maximum that the user set on each port, or -1.
    std::vector<long> d_users_maximum;
};

} // namespace gr::reedmuller
