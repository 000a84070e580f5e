// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/reedmuller/burst_receiver.h>
#include <gnuradio/reedmuller/burst_transmitter.h>

#include "link/bindings.h"

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

void bind_blocks(py::module& module)
{
    const py::call_guard<py::gil_scoped_release> unlocked;
    py::class_<burst_transmitter, gr::block, gr::basic_block, burst_transmitter::sptr>(
        module, "burst_transmitter",
        "Sends each PDU of bytes on port 'in' as one burst of samples.\n\n"
        "gap is silent symbols after each burst. With continuous, zeros flow while no PDU waits.")
        .def(py::init(&burst_transmitter::make), "code"_a, "sps"_a = 4, "modulation"_a = "bpsk",
             "amplitude"_a = 0.5, "gap"_a = 0, "continuous"_a = false,
             "length_tag_key"_a = "packet_len")
        .def("packets", &burst_transmitter::packets, "Bursts begun.")
        .def("dropped", &burst_transmitter::dropped, "PDUs that could not be sent.");

    py::class_<burst_receiver, gr::block, gr::basic_block, burst_receiver::sptr>(
        module, "burst_receiver",
        "Gives a PDU on port 'out' for each burst that passes its CRC.\n\n"
        "Port 'symbols' carries its symbols. sample_rate puts frequency_offset in hertz.")
        .def(py::init(&burst_receiver::make), "decoder"_a, "sps"_a = 4, "sample_rate"_a = 1.0)
        .def("set_decoder", &burst_receiver::set_decoder, "decoder"_a, unlocked,
             "Change to another decoder of the same code.")
        .def("statistics", &burst_receiver::statistics, unlocked, "The counts so far.");
}

} // namespace
} // namespace gr::reedmuller::python

PYBIND11_MODULE(_link, module)
{
    using namespace gr::reedmuller;
    pybind11::module::import("gnuradio.gr");
    module.attr("MAX_SEQUENCE") = Packet::max_sequence;
    module.attr("MAX_STREAM") = Packet::max_stream;
    module.attr("MAX_GAP") = burst_transmitter::max_gap;
    python::bind_results(module);
    python::bind_transmitter(module);
    python::bind_receiver(module);
    python::bind_blocks(module);
}
