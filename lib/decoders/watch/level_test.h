// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/input_watch.h>

namespace gr::reedmuller {

/*!
 * Finds the faults that show in the values' sizes. Doubles read as floats need this as well as a
 * FitTest: their signs fall on every second position, and half of a Reed-Muller word is such a
 * word again, so they can fit the code far better than noise does.
 */
class LevelTest
{
public:
    explicit LevelTest(const std::optional<FixedPoint>& format) : d_format(format) {}

    void restart() { *this = LevelTest(d_format); }
    //! `position` is that of the first value in its stream.
    void add(const float* soft, size_t count, uint64_t position);
    //! Nothing until enough values have come.
    std::optional<InputFault> verdict() const;

private:
    std::optional<FixedPoint> d_format;
    //! Finite values other than zero, and those of them that become the two extreme words.
    int64_t d_values = 0;
    int64_t d_lost = 0;
    int64_t d_clipped = 0;
    //! How many more of them follow what may be a double's low half at odd positions than at even.
    int64_t d_split_doubles = 0;
};

} // namespace gr::reedmuller
