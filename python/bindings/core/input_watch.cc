// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "core/soft_input.h"

#include <gnuradio/reedmuller/input_watch.h>

namespace gr::reedmuller::python {
namespace {

//! It keeps the decoder too, which says how to read the arrays.
struct ArrayWatch : InputWatch {
    explicit ArrayWatch(const Decoder& watched) : InputWatch(watched), decoder(watched) {}

    const Decoder decoder;
};

void observe(ArrayWatch& watch, const py::object& soft, const py::object& given_bits)
{
    SoftInput input(soft, watch.decoder);
    const Array<uint8_t> bits = bit_array(given_bits);
    if (static_cast<size_t>(bits.size()) != input.frames * watch.decoder.code().k()) {
        throw py::value_error("bits must hold one message for each frame of soft values");
    }
    watch.observe(input.floats(0, input.frames), bits.data(), input.frames);
}

const char* finding(const ArrayWatch& watch)
{
    static constexpr std::array names{ "", "no_fit", "doubles", "gain_low", "gain_high" };
    return names.at(static_cast<size_t>(watch.finding()));
}

} // namespace

void bind_input_watch(py::module_& module)
{
    py::class_<ArrayWatch>(module, "InputWatch",
                           "Says when the input of `decoder` is not its code at all.")
        .def(py::init<const Decoder&>(), py::arg("decoder"))
        .def("observe", &observe, py::arg("soft"), py::arg("bits"),
             "Take the next frames of `soft`, with the `bits` that they were decoded to.")
        .def_property_readonly("finding", &finding,
                               "'no_fit', 'doubles', 'gain_low' or 'gain_high' in a spell of that "
                               "fault, and otherwise ''.")
        .def_property_readonly("description", &ArrayWatch::description,
                               "The finding and its likely causes, as a sentence.")
        .def_property_readonly("frames", &ArrayWatch::frames, "The frames observed so far.")
        .def_property_readonly("doubted_frames", &ArrayWatch::doubted_frames,
                               "Those of them in spells of a fault which loses frames.");
}

} // namespace gr::reedmuller::python
