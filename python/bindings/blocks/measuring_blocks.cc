// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

#include <gnuradio/digital/constellation.h>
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

void bind_demapper(py::module_& module)
{
    using Block = soft_demapper_cf;
    const auto from_constellation = [](const py::object& constellation, float gain,
                                       std::optional<double> level,
                                       std::optional<double> noise_power) {
        return Block::make(constellation_from(constellation), gain, level, noise_power);
    };
    BlockClass<Block, gr::sync_interpolator, gr::sync_block, gr::block, gr::basic_block>(
        module, "soft_demapper_cf",
        "Symbols to soft values. With a constellation they are exact log-likelihood ratios, and\n"
        "port 'snr' carries Es/N0.")
        .def(py::init(py::overload_cast<int, float>(&Block::make)), "bits_per_symbol"_a = 1,
             "gain"_a = 1.0F,
             "`bits_per_symbol` is 1 for BPSK or 2 for QPSK. A clean symbol of unit energy gives\n"
             "+-`gain`.")
        .def(py::init(from_constellation), "constellation"_a, "gain"_a = 1.0F,
             "level"_a = py::none(), "noise_power"_a = py::none(),
             "`constellation` is any of gnuradio.digital. The input is `level` times its points,\n"
             "plus noise of `noise_power`; None estimates either. `gain` multiplies the ratios.")
        .def("gain", &Block::gain, "The present gain.")
        .def("set_gain", &Block::set_gain, "gain"_a, "Change to `gain`, which is above 0.")
        .def("level", &Block::level, "The level in use. None with no constellation, or no symbol.")
        .def("noise_power", &Block::noise_power, "The noise power in use, or None like level().")
        .def("snr_db", &Block::snr_db, "Es/N0 from those two, or None like level().")
        .def("set_level", &Block::set_level, "level"_a, "Change to `level`; None estimates it.")
        .def("set_noise_power", &Block::set_noise_power, "noise_power"_a,
             "Change to `noise_power`; None estimates it.");
}

} // namespace

digital::constellation_sptr constellation_from(const py::object& given)
{
    if (!py::isinstance(given, py::module_::import("gnuradio.digital").attr("constellation"))) {
        throw py::type_error(py::str("constellation must be an object such as "
                                     "digital.constellation_8psk(), not {!r}")
                                 .format(given)
                                 .cast<std::string>());
    }
    return given.cast<digital::constellation_sptr>();
}

void bind_measuring_blocks(py::module_& module)
{
    bind_channel<awgn_ff>(module, "awgn_ff");
    bind_channel<awgn_cc>(module, "awgn_cc");
    bind_error_rate(module);
    bind_demapper(module);
}

} // namespace gr::reedmuller::python
