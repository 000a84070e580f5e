// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/modem/backlog.h"

#include "blocks/runtime/scheduler.h"

namespace gr::reedmuller {

Backlog::Backlog(gr::block& block, gr::logger_ptr logger)
    : d_block(block), d_logger(std::move(logger))
{
    block.message_port_register_out(d_port);
}

size_t Backlog::size() const { return d_block.nmsgs(pmt::mp("in")) + d_size; }

std::function<void(uint64_t)> Backlog::add(const pmt::pmt_t& pdu)
{
    const uint64_t number = d_reported + d_entries.size();
    d_entries.push_back({ pdu, std::nullopt });
    d_size++;
    watch_growth();
    return [this, number](uint64_t end) {
        if (number >= d_reported) {
            d_entries[number - d_reported].end = end;
        }
    };
}

bool Backlog::report_departures()
{
    if (d_entries.empty()) {
        return false;
    }
    const double gone = static_cast<double>(d_block.nitems_written(0)) - items_under_way(d_block);
    const Clock::time_point now = Clock::now();
    if (gone != d_gone) {
        d_gone = gone;
        d_moved = now;
    }
    // Some blocks keep a stream's last items until more come, and do not say so.
    constexpr std::chrono::seconds patience{ 3 };
    while (!d_entries.empty()) {
        const std::optional<uint64_t> end = d_entries.front().end;
        if (!end || (static_cast<double>(*end) > gone && now - d_moved < patience)) {
            return true;
        }
        report_first();
    }
    return false;
}

void Backlog::restart()
{
    while (!d_entries.empty() && d_entries.front().end) {
        report_first();
    }
}

void Backlog::report_all()
{
    while (!d_entries.empty()) {
        report_first();
    }
}

void Backlog::report_first()
{
    const pmt::pmt_t pdu = d_entries.front().pdu;
    d_entries.pop_front();
    d_reported++;
    if (--d_size == 0) {
        d_rises = 0;
        d_warned_of = 0;
    }
    d_block.message_port_pub(d_port, pdu);
}

void Backlog::watch_growth()
{
    constexpr std::chrono::milliseconds between_looks{ 500 };
    constexpr int telling_rises = 4;
    constexpr size_t least_worth_a_warning = 16;
    const Clock::time_point now = Clock::now();
    if (now - d_looked < between_looks) {
        return;
    }
    const size_t size = d_entries.size();
    d_rises = size > d_seen ? d_rises + 1 : size < d_seen ? 0 : d_rises;
    d_seen = size;
    d_looked = now;
    if (d_rises >= telling_rises && size >= std::max(least_worth_a_warning, 4 * d_warned_of)) {
        d_warned_of = size;
        d_logger->warn(
            "the backlog keeps growing, and {} PDUs wait: they come faster than they are "
            "sent. Pace them by waiting() or by port 'sent'",
            size);
    }
}

} // namespace gr::reedmuller
