// SPDX-License-Identifier: GPL-3.0-or-later
//
// Long calls run without the GIL, a slice at a time so that Ctrl-C is heard.
#pragma once

#include <gnuradio/reedmuller/decoder.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::python {

//! The lanes of the widest back end, VOLK.
constexpr size_t most_lanes = 128;

//! Whole vectors for every thread, and at most about a second's work where that allows.
inline size_t frames_per_slice(const Decoder& decoder)
{
    constexpr double steps_per_slice = 1LL << 32;
    const Code& code = decoder.code();
    const DecoderOptions options = decoder.options();
    double steps = 4.0 * code.n() * options.members.value_or(1);
    if (code.layer()) {
        steps = std::max(steps, std::ldexp(16, code.k()));
    } else {
        steps = std::max(steps, decoder.first_order_decodings() * options.iterations.value_or(1) *
                                    std::ldexp(code.n(), 1 - code.r()));
    }
    return most_lanes * options.threads *
           static_cast<size_t>(std::ceil(steps_per_slice / steps / most_lanes));
}

//! Calls work(first, count) on each slice of the frames.
template <typename Work>
void in_slices(size_t slice, size_t frames, const Work& work)
{
    for (size_t first = 0; first < frames; first += slice) {
        if (PyErr_CheckSignals() != 0) {
            throw pybind11::error_already_set();
        }
        const pybind11::gil_scoped_release unlocked;
        work(first, std::min(slice, frames - first));
    }
}

} // namespace gr::reedmuller::python
