// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/bindings.h"

#include <gnuradio/reedmuller/radio_blocks.h>
#include <gnuradio/reedmuller/rate_converter.h>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

//! From Python's Radio, which is a dataclass.
Radio radio_from(const py::object& given)
{
    if (!py::hasattr(given, "tune_offset")) {
        throw py::type_error("radio must be a Radio, such as Radio('driver=rtlsdr', 433.92e6)");
    }
    Radio radio;
    const auto read = [&](const char* name, auto& field) {
        try {
            field = given.attr(name).cast<std::decay_t<decltype(field)>>();
        } catch (const py::cast_error&) {
            throw py::type_error(
                py::str("a radio's {} cannot be {!r}").format(name, given.attr(name)));
        }
    };
    read("device", radio.device);
    read("frequency", radio.frequency);
    read("rate", radio.rate);
    read("gain", radio.gain);
    read("antenna", radio.antenna);
    read("ppm", radio.ppm);
    read("tune_offset", radio.tune_offset);
    read("patience", radio.patience);
    read("bandwidth", radio.bandwidth);
    read("channel", radio.channel);
    read("settings", radio.settings);
    read("stream_args", radio.stream_args);
    read("sound", radio.sound);
    return radio;
}

void bind_settings(py::module_& module)
{
    module.def("check_radio", [](const py::object& radio) { radio_from(radio).check(); });
    module.def("driver_name",
               [](const py::object& radio) { return radio_from(radio).driver_name(); });
    module.def("crystal_factor", &crystal_factor, "ppm"_a,
               "True rates and frequencies over the nominal ones, for a crystal that is ppm fast.");
    module.def("require_room", &require_room, "rate"_a, "symbol_rate"_a, "offset"_a = 0,
               "Refuse a signal of symbol_rate that does not fit the band of rate at that offset.");
    module.attr("SIGNAL_WIDTH") = signal_width;
    module.attr("FLAT_SHARE") = flat_share;
}

constexpr const char* radio_arguments_doc = R"(

radio        the device and its settings
symbol_rate  in baud
sps          samples per symbol

The radio is open only while the flowgraph runs. If it fails to open or to go on, the block logs
why, keeps that in `failure`, and ends.)";

template <typename Block>
auto bind_radio_block(py::module_& module, const char* name, const std::string& summary)
{
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> bound(
        module, name, (summary + radio_arguments_doc).c_str());
    const auto make = [](const py::object& given, double symbol_rate, int sps) {
        Radio radio = radio_from(given);
        radio.driver_advice = given.attr("_driver_advice")().cast<std::string>();
        return Block::make(radio, symbol_rate, sps);
    };
    bound.def(py::init(make), "radio"_a, "symbol_rate"_a = 250e3, "sps"_a = 4)
        .def("set_frequency", &Block::set_frequency, "hz"_a,
             py::call_guard<py::gil_scoped_release>(),
             "Retune to a signal at so many hz. ValueError if the open device lacks that.")
        .def("set_gain", &Block::set_gain, "db"_a, py::call_guard<py::gil_scoped_release>(),
             "Change the gain to db; None leaves it. ValueError if the open device lacks that.")
        .def("frequency", &Block::frequency, "The signal's frequency in hertz.")
        .def("gain", &Block::gain, "The gain in dB, or None if it is the driver's own.")
        .def("device_rate", &Block::device_rate,
             "The device's samples a second, or None until it has started.")
        .def("warnings", &Block::warnings, "What the latest run has logged about the radio.")
        .def_property_readonly("failure", &Block::failure,
                               "Why the radio ended the latest run, or None.");
    return bound;
}

constexpr const char* converter_doc = R"(Changes a recording's sample rate, by up to 2048 times.

input_rate   samples a second that come in
output_rate  samples a second that go out

A signal_offset tag says that from there on the signal lies so many hertz above the centre, and
the block moves it to the centre. The middle 80% of the narrower band passes flat, with no delay.
carrier is how many hertz above the centre the signal lies, besides what tags say.)";

} // namespace

void bind_radios(py::module_& module)
{
    bind_settings(module);
    py::class_<SampleCounts>(module, "SampleCounts", "What came into a conversion of rate.")
        .def_readonly("samples", &SampleCounts::samples, "All the samples.")
        .def_readonly("invalid", &SampleCounts::invalid, "Those that were NaN, infinite or huge.")
        .def_readonly("clipped", &SampleCounts::clipped, "Those that were at full scale.");

    bind_radio_block<radio_source>(
        module, "radio_source",
        "Samples from a SoapySDR radio, at symbol_rate * sps a second, with the signal centred.\n\n"
        "It tags rx_freq, rx_rate and any rx_time at the start, at a retuning and at an overflow.")
        .def("finish", &radio_source::finish,
             "Close the radio, and end the stream after the samples that have arrived.")
        .def("overflows", &radio_source::overflows, "Times that the radio has dropped samples.")
        .def("counts", &radio_source::counts, "The samples, invalid and clipped, from the device.");

    bind_radio_block<radio_sink>(
        module, "radio_sink",
        "Sends samples that come at symbol_rate * sps a second from a SoapySDR radio.\n\n"
        "It obeys the tags packet_len, tx_sob, tx_eob and tx_freq, and tx_time if it has a clock.")
        .def("abort", &radio_sink::abort,
             "Close the radio at once, without sending what is queued, and end.")
        .def("underflows", &radio_sink::underflows,
             "Times that the radio ran out of samples where that may have broken a burst.");

    py::class_<rate_converter, gr::block, gr::basic_block, rate_converter::sptr>(
        module, "rate_converter", converter_doc)
        .def(py::init(&rate_converter::make), "input_rate"_a, "output_rate"_a, "carrier"_a = 0)
        .def("counts", &rate_converter::counts, "The samples, invalid and clipped, that came in.");
}

} // namespace gr::reedmuller::python
