// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/modem/fill_pacer.h"

#include <algorithm>

namespace gr::reedmuller {

double FillPacer::wanted(double written, double under_way, Clock::time_point now)
{
    using Seconds = std::chrono::duration<double>;
    constexpr Seconds lead{ 0.05 };
    // Longer than the lead, or a reader that takes all it finds at once would seem ever faster.
    constexpr Seconds measuring_time{ 0.1 };
    constexpr Seconds patience{ 0.5 };
    constexpr double most_held = 1 << 24;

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
    return std::max(0.0, d_least_under_way + d_rate * lead.count() - under_way);
}

} // namespace gr::reedmuller
