// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/samples.h"

#include <memory>

namespace gr::reedmuller::radio {

using link::Sample;
using link::Samples;

/*!
 * Changes a sample rate by any ratio, with GNU Radio's polyphase filters.
 *
 * It uses their kernels and not their blocks, because a radio's rate is known only once the
 * flowgraph runs, and because a block keeps the end of a lone burst inside its filter.
 * Output sample k stands for the input at k / ratio: the filters' delay is taken out.
 */
class Resampler
{
public:
    //! The most by which the rates may differ. The filters grow in proportion.
    static constexpr int max_ratio = 2048;

    //! Throws if the rates are too far apart.
    static void check(double ratio);

    //! `ratio` is the samples out for each sample in.
    explicit Resampler(double ratio);
    ~Resampler();

    //! Takes samples, and appends those that are ready to `out`.
    void push(const Sample* in, size_t count, Samples& out);
    //! Appends the samples that are still inside, as if zeros followed, and starts afresh.
    void flush(Samples& out);
    //! How many more samples the input so far will give.
    double owed() const;

private:
    class Stage;
    std::vector<Stage> d_stages;
    Samples d_between;
};

} // namespace gr::reedmuller::radio
