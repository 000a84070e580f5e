// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "link/bindings.h"

#include <gnuradio/reedmuller/packet_transmitter.h>

namespace gr::reedmuller::python {
namespace {

Array<std::complex<float>> modulate(const PacketTransmitter& transmitter,
                                    const py::object& payload,
                                    long long sequence,
                                    int stream,
                                    bool last)
{
    if (sequence < 0 || sequence > Packet::max_sequence) {
        throw py::value_error("sequence must be from 0 to " + std::to_string(Packet::max_sequence) +
                              ", not " + std::to_string(sequence));
    }
    // Refuses a payload that is too long, before it is copied.
    transmitter.burst_length(py::len_hint(payload));
    const Packet packet{ payload_bytes(payload), static_cast<uint32_t>(sequence), stream, last };
    return to_array(transmitter.modulate(packet));
}

constexpr const char* transmitter_doc = R"(Turns packets into bursts of samples, with no flowgraph.

code         protects the payload
sps          samples per symbol, 2 to 32
modulation   bpsk or qpsk
amplitude    the RMS level; peaks stay below 1.6 times that
weak_signal  a longer preamble and header and more pilots; the receiver needs it too)";

} // namespace

void bind_transmitter(py::module_& module)
{
    using namespace pybind11::literals;
    using T = PacketTransmitter;
    py::class_<T> bound(module, "PacketTransmitter", transmitter_doc);
    bound
        .def(py::init<const Code&, int, const std::string&, float, bool>(), "code"_a, "sps"_a = 4,
             "modulation"_a = "bpsk", "amplitude"_a = 0.5, "weak_signal"_a = false)
        .def_property_readonly("code", &T::code, "The code that protects the payload.")
        .def_property_readonly("sps", &T::sps, "Samples per symbol.")
        .def_property_readonly("modulation", &T::modulation, "bpsk or qpsk.")
        .def_property_readonly("amplitude", &T::amplitude, "The RMS level.")
        .def_property_readonly("weak_signal", &T::weak_signal,
                               "Whether bursts are in the weak-signal format.")
        .def_property_readonly("max_payload", &T::max_payload, "The most bytes in a packet.")
        .def("burst_length", &T::burst_length, "payload_bytes"_a,
             "The samples in the burst for a payload of payload_bytes.")
        .def("modulate", &modulate, "payload"_a, "sequence"_a = 0, "stream"_a = 0, "last"_a = false,
             "One burst, as complex64 samples, that carries the bytes of payload.\n\n"
             "sequence is its place in stream, and last says that no packet of it follows.");
    describe_by_arguments(bound, { "code", "sps", "modulation", "amplitude", "weak_signal" });
}

} // namespace gr::reedmuller::python
