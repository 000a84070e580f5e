// SPDX-License-Identifier: GPL-3.0-or-later
//
// Long calls run without the GIL, a slice at a time so that Ctrl-C is heard.
#pragma once

#include <gnuradio/reedmuller/decoder.h>
#include <pybind11/pybind11.h>

#include <algorithm>

namespace gr::reedmuller::python {

//! The lanes of the widest back end, VOLK.
constexpr size_t most_lanes = 128;

inline size_t frames_per_slice(const Decoder& decoder, size_t frames)
{
    // Asking would take longer than decoding a lone frame does.
    return frames <= 1 ? 1 : decoder.frames_within(0.5);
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
