// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

#include <gnuradio/reedmuller/awgn.h>
#include <gnuradio/reedmuller/error_rate_bf.h>
#include <gnuradio/reedmuller/soft_demapper_cf.h>

namespace gr::reedmuller::python {
namespace {

template <typename Channel>
void bind_channel(py::module_& module, const char* name)
{
    BlockClass<Channel, gr::sync_block, gr::block, gr::basic_block>(
        module, name, "Adds white Gaussian noise, set as Eb/N0 for the code; None is uncoded.")
        .def(py::init(&Channel::make), "code"_a, "ebn0_db"_a, "bits_per_symbol"_a = 1,
             "symbol_energy"_a = 1.0, "seed"_a = 1,
             "`ebn0_db` is per message bit of `code`. A sample carries `bits_per_symbol` coded\n"
             "bits and has a mean squared magnitude of `symbol_energy`. The same `seed`\n"
             "gives the same noise.")
        .def("ebn0_db", &Channel::ebn0_db, "The present Eb/N0, in dB.")
        .def("set_ebn0_db", &Channel::set_ebn0_db, "ebn0_db"_a, "Change Eb/N0 to `ebn0_db`.")
        .def("sigma", &Channel::sigma, "The noise's standard deviation in each real dimension.");
}

void bind_error_rate(py::module_& module)
{
    py::class_<ErrorTotals> counts(module, "ErrorTotals", "Errors in whole frames.");
    bind_totals(counts,
                { { "frames", &ErrorTotals::frames, "Frames compared." },
                  { "frame_errors", &ErrorTotals::frame_errors, "Frames with a wrong bit." },
                  { "bits", &ErrorTotals::bits, "Bits in those frames." },
                  { "bit_errors", &ErrorTotals::bit_errors, "Wrong bits." } });
    counts.def_property_readonly("fer", &ErrorTotals::fer, "The frame error rate.")
        .def_property_readonly("ber", &ErrorTotals::ber, "The bit error rate.");

    BlockClass<error_rate_bf, gr::block, gr::basic_block>(
        module, "error_rate_bf",
        "Compares two streams of unpacked bits. Optional outputs carry the frame and bit error\n"
        "rates over the latest `window` frames, or all. A `label` prints the totals at the end.")
        .def(py::init(&error_rate_bf::make), "frame_bits"_a, "window"_a = 0, "label"_a = "",
             "A frame has `frame_bits` bits, usually k.")
        .def("counts", &error_rate_bf::counts, "A snapshot of the totals.")
        .def("reset", &error_rate_bf::reset, "Forget every frame so far.");
}

} // namespace

void bind_measuring_blocks(py::module_& module)
{
    bind_channel<awgn_ff>(module, "awgn_ff");
    bind_channel<awgn_cc>(module, "awgn_cc");
    bind_error_rate(module);

    BlockClass<soft_demapper_cf, gr::sync_interpolator, gr::sync_block, gr::block, gr::basic_block>(
        module, "soft_demapper_cf", "BPSK (1 bit per symbol) or QPSK (2) symbols to soft values.")
        .def(py::init(&soft_demapper_cf::make), "bits_per_symbol"_a = 1, "gain"_a = 1.0F,
             "`bits_per_symbol` is 1 or 2. A clean symbol of unit energy gives +-`gain`.")
        .def("gain", &soft_demapper_cf::gain, "The present gain.")
        .def("set_gain", &soft_demapper_cf::set_gain, "gain"_a,
             "Change to `gain`, which is above 0.");
}

} // namespace gr::reedmuller::python
