// SPDX-License-Identifier: GPL-3.0-or-later
//
// What our blocks need from GNU Radio's scheduler, and gr::block does not offer. scheduler.cc is
// the only file that knows the scheduler's internals.
#pragma once

#include <gnuradio/block.h>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace gr::reedmuller {

//! Whether upstream is done, and has left fewer than `count` items on input 0.
bool input_ends_within(const gr::block& block, size_t count);

//! The items that wait on input 0.
int items_waiting(const gr::block& block);

//! The stream outputs that are connected in this run.
int connected_outputs(const gr::block& block);

//! Whether the block's latest run came to its end, and was not stopped or locked.
bool ended_by_itself(const gr::block& block);

//! On a block's thread: whether the flowgraph has been told to stop, and has yet to notice.
bool stop_is_requested();

//! A source that gives nothing is left to sleep for a quarter of a second, unless it calls this.
void call_again_at_once(const gr::block& block);

//! Adds a tag to output 0, for a helper that is not itself a block.
void add_output_tag(const gr::block& block, const tag_t& tag);

//! How far every reader of output 0 has come. It is 0 before the first run.
uint64_t items_read_by_all(const gr::block& block);

//! What waits in the buffers downstream, along the fullest path, counted in the block's own output
//! items. What a reader needs before it can work at all is left out.
double items_under_way(const gr::block& block);

//! A stock tagged block that reads output 0, and the most items that it can take as one packet.
struct WholePacketReader {
    std::string name;
    size_t most_items;
};
std::optional<WholePacketReader> whole_packet_reader(const gr::block& block);

/*!
 * Asks for room for twice `items` in the buffer before the block. Call it from check_topology(),
 * and set the true relative rate again in start(): buffers are made between the two.
 */
void ask_for_input_buffer(gr::block& block, size_t items);

//! Tells a new run of a flowgraph from one that goes on after unlock(). Both call start().
class RunWatch
{
public:
    //! Call it once from each start().
    bool is_new_run(const gr::block& block);

private:
    std::weak_ptr<block_detail> d_last_run;
};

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
