// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <atomic>
#include <chrono>
#include <deque>
#include <functional>
#include <optional>

namespace gr::reedmuller {

/*!
 * The PDUs that a transmitting block has accepted, and that have not left the flowgraph yet.
 *
 * A packet has left once the buffers downstream no longer hold it. Its PDU then comes out of the
 * block's port "sent". A backlog that keeps growing is logged.
 */
class Backlog
{
public:
    Backlog(gr::block& block, gr::logger_ptr logger);

    //! From any thread. It counts the PDUs that still wait at port "in" too.
    size_t size() const;

    //! Returns what the PDU's OutgoingPacket is to call once it has been read.
    std::function<void(uint64_t)> add(const pmt::pmt_t& pdu);
    //! Reports the packets that have left. Call it from work, and soon again while it returns true.
    bool report_departures();
    //! Call it from start(). What was in the buffers has gone.
    void restart();
    //! Call it when the block ends by itself, and so can no longer watch its packets leave.
    void report_all();

private:
    using Clock = std::chrono::steady_clock;

    struct Entry {
        pmt::pmt_t pdu;
        //! The stream offset of its end, once every reader of the block has passed that.
        std::optional<uint64_t> end;
    };

    void report_first();
    void watch_growth();

    gr::block& d_block;
    const gr::logger_ptr d_logger;
    const pmt::pmt_t d_port = pmt::mp("sent");
    std::deque<Entry> d_entries;
    std::atomic<size_t> d_size = 0;
    uint64_t d_reported = 0;

    //! The items that had left when any last did, and when that was.
    double d_gone = 0;
    Clock::time_point d_moved;

    //! The size at the latest look, how many looks in a row found it larger, and at the last
    //! warning.
    Clock::time_point d_looked;
    size_t d_seen = 0;
    int d_rises = 0;
    size_t d_warned_of = 0;
};

} // namespace gr::reedmuller
