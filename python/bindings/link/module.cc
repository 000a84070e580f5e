// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/bindings.h"

#include <gnuradio/reedmuller/burst_transmitter.h>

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
    python::bind_burst_transmitter(module);
    python::bind_radios(module);
    python::bind_reed_solomon(module);
    python::bind_tie(module);
}
