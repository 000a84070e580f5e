// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "core/soft_input.h"

#include <chrono>

namespace gr::reedmuller::python {
namespace {

std::vector<double> time_calls(Decoder& decoder, const py::object& soft, size_t frames_per_call)
{
    if (frames_per_call == 0) {
        throw py::value_error("frames_per_call must be at least 1");
    }
    using Clock = std::chrono::steady_clock;
    SoftInput input(soft, decoder);
    std::vector<double> seconds(input.frames / frames_per_call);
    std::vector<uint8_t> bits(std::min(frames_per_call, input.frames) * decoder.code().k());
    for (size_t call = 0; call < seconds.size(); call++) {
        const float* frames = input.floats(call * frames_per_call, frames_per_call);
        const auto start = Clock::now();
        decoder.decode(frames, frames_per_call, bits.data());
        seconds[call] = std::chrono::duration<double>(Clock::now() - start).count();
    }
    return seconds;
}

} // namespace

void bind_timing(py::module_& module)
{
    module.def("time_calls", &time_calls, py::arg("decoder"), py::arg("soft"),
               py::arg("frames_per_call"),
               "For benchmarks: the seconds of each C++ call of `decoder` on the next "
               "`frames_per_call` frames of `soft`.");
}

} // namespace gr::reedmuller::python
