// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/cleaning/impulse_blanker.h"
#include "link/receiver/cleaning/spur_canceller.h"

#include <gnuradio/reedmuller/packet_receiver.h>

namespace gr::reedmuller::link {

//! Removes interference from a stretch of input. It keeps no state, so it adds no delay.
class Cleaner
{
public:
    //! The symbols to spare at each end of a stretch.
    static constexpr size_t margin = SpurCanceller::margin;

    Cleaner(int sps, const ReceiverOptions& options)
        : d_blanker(sps, options.impulse_threshold), d_canceller(sps, options.spur_threshold)
    {
    }

    //! Returns whether there was any.
    bool apply(Samples& samples)
    {
        const bool blanked = d_blanker.apply(samples);
        const bool cancelled = d_canceller.apply(samples);
        if (cancelled) {
            // A spur hides impulses, and a keyed one leaves a click at each edge.
            d_blanker.apply(samples);
        }
        return blanked || cancelled;
    }

private:
    ImpulseBlanker d_blanker;
    SpurCanceller d_canceller;
};

} // namespace gr::reedmuller::link
