// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

namespace gr::reedmuller::link {

//! A burst after the matched filter: two values a symbol, with some to spare at each end.
struct Baseband {
    //! The symbols before the burst's first, and at least as many after its last.
    static constexpr size_t margin = 40;

    //! The value at a symbol's peak. The next in memory is half a symbol later.
    const Sample* at(ptrdiff_t symbol) const
    {
        return halves.data() + 2 * (static_cast<ptrdiff_t>(margin) + symbol);
    }

    /*!
     * Writes `count` values half a symbol apart, from any time in symbols. A time that would
     * read past either end is moved inside. The error is below -40 dB.
     */
    void interpolate(double time, size_t count, Sample* out) const;

    //! Moves what lies `delay` symbols late, by at most one, to its place.
    void advance(double delay);

    Samples halves;
};

} // namespace gr::reedmuller::link
