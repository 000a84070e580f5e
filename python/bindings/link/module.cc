// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/reedmuller/burst_receiver.h>
#include <gnuradio/reedmuller/burst_transmitter.h>

#include "link/bindings.h"

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

constexpr const char* transmitter_block_doc = R"(Sends each PDU on port 'in' as a burst of samples.

code            protects the payload
sps             samples per symbol, 2 to 32
modulation      bpsk or qpsk
amplitude       the RMS level; peaks stay below 1.6 times that
gap             silent symbols after each burst
continuous      zeros flow while no PDU waits
length_tag_key  tags each burst with its samples; empty for no tag
weak_signal     a longer preamble and header and more pilots; the receiver needs it too)";

constexpr const char* receiver_block_doc = R"(Gives a PDU on port 'out' for each good burst.

Port 'symbols' carries its symbols, and 'soft' the decoder's input, also for bursts that fail.

decoder      is copied, and decodes the payloads
sps          samples per symbol, 2 to 32
sample_rate  puts frequencies in hertz
search       the largest frequency offset, in hertz; 0 is wherever a signal fits
weak_signal  expects the bursts of a transmitter with the same setting
real_time    sheds effort when it falls behind sample_rate, as it should on a radio)";

void bind_blocks(py::module& module)
{
    const py::call_guard<py::gil_scoped_release> unlocked;
    py::class_<burst_transmitter, gr::block, gr::basic_block, burst_transmitter::sptr>(
        module, "burst_transmitter", transmitter_block_doc)
        .def(py::init(&burst_transmitter::make), "code"_a, "sps"_a = 4, "modulation"_a = "bpsk",
             "amplitude"_a = 0.5, "gap"_a = 0, "continuous"_a = false,
             "length_tag_key"_a = "packet_len", "weak_signal"_a = false)
        .def("packets", &burst_transmitter::packets, "Bursts begun.")
        .def("dropped", &burst_transmitter::dropped, "PDUs that could not be sent.");

    py::class_<burst_receiver, gr::block, gr::basic_block, burst_receiver::sptr>(
        module, "burst_receiver", receiver_block_doc)
        .def(py::init(&burst_receiver::make), "decoder"_a, "sps"_a = 4, "sample_rate"_a = 1.0,
             "search"_a = 0.0, "weak_signal"_a = false, "real_time"_a = false)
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
