// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/simulator.h>
#include <pybind11/pybind11.h>

#include <optional>

namespace gr::reedmuller::python {

//! Whether `decoder` is a Decoder whose decode() has not been replaced.
bool is_built_in(const pybind11::object& decoder);

/*!
 * A Decoder, a function or an object with decode(), as a Simulator takes it. `code` serves one that
 * has none, `channel` one that asks for it, and `threads` a Decoder.
 */
SimulatedDecoder simulated(const pybind11::object& decoder,
                           const std::optional<Code>& code,
                           const std::optional<Channel>& channel,
                           int threads = 1);

} // namespace gr::reedmuller::python
