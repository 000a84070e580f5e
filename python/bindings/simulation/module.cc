// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "core/soft_input.h"
#include "simulation/own_decoder.h"

#include <gnuradio/reedmuller/simulator.h>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

//! Remembers its arguments, from which it is copied and pickled.
struct BoundSimulator : Simulator {
    BoundSimulator(const py::object& decoder,
                   const Channel& channel,
                   uint64_t seed,
                   const std::optional<Code>& code)
        : Simulator(simulated(decoder, code, channel), channel, seed),
          arguments(
              py::make_tuple(is_built_in(decoder) ? py::cast(decoder.cast<Decoder>()) : decoder,
                             channel,
                             seed,
                             code))
    {
    }

    py::tuple arguments;
};

py::tuple generate(BoundSimulator& simulator, uint64_t first, uint32_t frames)
{
    const py::ssize_t rows = frames;
    Array<uint8_t> bits({ rows, py::ssize_t{ simulator.code().k() } });
    Array<float> soft({ rows, py::ssize_t{ simulator.code().n() } });
    {
        // Another thread's run() may hold the simulator while it waits to call Python.
        const py::gil_scoped_release unlocked;
        simulator.generate(first, frames, bits.mutable_data(), soft.mutable_data());
    }
    return py::make_tuple(bits, soft);
}

ErrorCounts replay(const py::object& given,
                   const py::object& given_bits,
                   const py::object& values,
                   const std::optional<Code>& code,
                   const std::optional<Channel>& channel)
{
    const int threads = is_built_in(given) ? given.attr("threads").cast<int>() : 1;
    const SimulatedDecoder decoder = simulated(given, code, channel, threads);
    const Array<uint8_t> bits = bit_array(given_bits);
    // The values are as generate() writes them, whatever the decoder's own sign.
    const Decoder reader(decoder.code());
    SoftInput soft(values, reader);
    if (decoder.code().frames_in_messages(bits.size()) != soft.frames) {
        throw py::value_error("bits and soft must hold the same number of frames");
    }
    const float* floats = soft.floats(0, soft.frames, true);
    const py::gil_scoped_release unlocked;
    return Simulator::replay(decoder, bits.data(), floats, soft.frames);
}

void bind_channel(py::module_& module)
{
    py::class_<Channel> bound(module, "Channel", R"(A simulated channel at one noise level.

name        awgn, rayleigh, bsc (binary symmetric) or bec (binary erasure)
level       Eb/N0 in dB; for bsc and bec the probability of a flip or an erasure
modulation  bpsk, qpsk, 8psk, 16qam or 64qam)");
    bound
        .def(py::init<const std::string&, double, const std::string&>(), "name"_a, "level"_a,
             "modulation"_a = "bpsk")
        .def_property_readonly("name", &Channel::name, "awgn, rayleigh, bsc or bec.")
        .def_property_readonly("level", &Channel::level, "Eb/N0 in dB, or a probability.")
        .def_property_readonly("modulation", &Channel::modulation, "Such as bpsk.")
        .def_property_readonly("bits_per_symbol", &Channel::bits_per_symbol, "From 1 to 6.");
    describe_by_arguments(bound, { "name", "level", "modulation" });
}

void bind_counts(py::module_& module)
{
    using Counts = ErrorCounts;
    py::class_<Counts> bound(
        module, "ErrorCounts",
        "The counts of a SimulationPoint, bare. failed_frames stops growing at max_failed_frames.");
    bound.attr("max_failed_frames") = Counts::max_failed_frames;
    bound.def_readonly("frames", &Counts::frames, "Frames run.")
        .def_readonly("frame_errors", &Counts::frame_errors, "Frames with a wrong message bit.")
        .def_readonly("codeword_errors", &Counts::codeword_errors,
                      "Frames whose raw decision is not the codeword sent.")
        .def_readonly("bit_errors", &Counts::bit_errors, "Wrong message bits.")
        .def_readonly("ml_errors", &Counts::ml_errors,
                      "Frame errors that a maximum-likelihood decoder makes too.")
        .def_readonly("iterations", &Counts::iterations,
                      "Iterations, or ensemble members, over all frames.")
        .def_readwrite("failed_frames", &Counts::failed_frames,
                       "The numbers of the first frames with a wrong message bit.");
    pickle_by_fields(bound, &Counts::frames, &Counts::frame_errors, &Counts::codeword_errors,
                     &Counts::bit_errors, &Counts::ml_errors, &Counts::iterations,
                     &Counts::failed_frames);
}

void bind_simulator(py::module_& module)
{
    py::class_<BoundSimulator> bound(module, "Simulator", R"(The Monte Carlo loop under simulate().

decoder  a Decoder, whose code and settings are copied, or one of your own as for simulate()
channel  a Channel
seed     chooses the messages and the noise
code     the code, if the decoder has none

A seed, a code and a channel define a numbered sequence of max_frames frames, the same for
every decoder and CPU. A Simulator uses one thread, and releases the GIL while it runs.)");
    bound.attr("max_frames") = Simulator::max_frames;
    bound
        .def(py::init<const py::object&, const Channel&, uint64_t, const std::optional<Code>&>(),
             "decoder"_a, "channel"_a, "seed"_a = 1, "code"_a = py::none())
        .def("run", &Simulator::run, "first"_a, "frames"_a, "error_limit"_a = 0,
             py::call_guard<py::gil_scoped_release>(),
             "Run `frames` from number `first`, stopping at frame error `error_limit` unless 0.")
        .def("generate", &generate, "first"_a, "frames"_a,
             "The message bits and channel outputs of `frames` from number `first`. An output "
             "is positive for a 1.")
        .def_static("replay", &replay, "decoder"_a, "bits"_a, "soft"_a, "code"_a = py::none(),
                    "channel"_a = py::none(),
                    "Count the errors of `decoder` on `bits` and `soft` such as generate() gives. "
                    "A decoder of your own may need the `code` and the `channel`.")
        .def("__reduce__", [](const BoundSimulator& self) {
            return py::make_tuple(py::type::of<BoundSimulator>(), self.arguments);
        });
}

} // namespace
} // namespace gr::reedmuller::python

PYBIND11_MODULE(_simulation, module)
{
    using namespace gr::reedmuller::python;
    bind_channel(module);
    bind_counts(module);
    bind_simulator(module);
    module.def("is_built_in", &is_built_in, "decoder"_a,
               "Whether `decoder` is a Decoder whose decode() has not been replaced.");
    module.def("confidence_interval", &gr::reedmuller::confidence_interval, "errors"_a, "trials"_a,
               "confidence"_a = 0.95,
               "The exact two-sided (Clopper-Pearson) interval that holds, with that `confidence`, "
               "the probability behind `errors` in `trials`.");
}
