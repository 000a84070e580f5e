// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/modem/fill_pacer.h"

#include "blocks/runtime/scheduler.h"

#include <algorithm>
#include <thread>

namespace gr::reedmuller {

void call_again_soon(const gr::block& block)
{
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    call_again_at_once(block);
}

void FillPacer::restart(gr::block& block)
{
    *this = {};
    d_first_item = block.nitems_written(0);
}

size_t FillPacer::wanted(gr::block& block, size_t parts)
{
    using Seconds = std::chrono::duration<double>;
    constexpr Seconds lead{ 0.05 };
    // Longer than the lead, or a reader that takes all it finds at once would seem ever faster.
    constexpr Seconds measuring_time{ 0.1 };
    constexpr Seconds patience{ 0.5 };
    constexpr double most_held = 1 << 24;

    const auto written = static_cast<double>(parts * (block.nitems_written(0) - d_first_item));
    const double under_way = static_cast<double>(parts) * items_under_way(block);
    const Clock::time_point now = Clock::now();
    if (const Seconds passed = now - d_measured; passed >= measuring_time) {
        const double gone = written - under_way;
        d_rate = std::max(0.0, gone - d_gone) / passed.count();
        if (gone != d_gone) {
            d_moved = now;
        } else if (now - d_moved >= patience) {
            // Some block waits for more than it has said that it needs.
            d_least_under_way = std::min(4 * d_least_under_way, most_held);
            d_moved = now;
        }
        d_gone = gone;
        d_measured = now;
    }
    const double lacking = d_least_under_way + d_rate * lead.count() - under_way;
    return static_cast<size_t>(std::max(0.0, lacking)) / parts;
}

} // namespace gr::reedmuller
