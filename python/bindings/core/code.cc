// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/bindings.h"

#include <gnuradio/reedmuller/code.h>

namespace gr::reedmuller::python {
namespace {

Array<uint8_t> encode(const Code& code, const py::object& given)
{
    const Array<uint8_t> bits = bit_array(given);
    const Layout layout(bits, code.k(), "k");
    const size_t frames = code.frames_in_messages(bits.size());
    Array<uint8_t> words = layout.frames_of<uint8_t>(code.n());
    uint8_t* out = words.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        code.encode(bits.data(), frames, out);
    }
    return words;
}

Array<bool> is_codeword(const Code& code, const py::object& given)
{
    const Array<uint8_t> words = bit_array(given);
    Array<bool> answers = Layout(words, code.n(), "n").one_per_frame<bool>();
    const size_t frames = code.frames_in_codewords(words.size());
    for (size_t frame = 0; frame < frames; frame++) {
        answers.mutable_data()[frame] = code.is_codeword(words.data() + frame * code.n());
    }
    return answers;
}

py::object layer_arguments(const Code& code)
{
    using namespace pybind11::literals;
    const CodeLayer* layer = code.layer();
    if (!layer) {
        return py::none();
    }
    return py::dict("m"_a = layer->m, "r"_a = layer->r, "positions"_a = layer->positions,
                    "cosets"_a = layer->cosets, "shortened"_a = layer->shortened,
                    "message_rows"_a = layer->message_rows, "scrambling"_a = layer->scrambling,
                    "n"_a = layer->n, "name"_a = layer->name, "systematic"_a = layer->systematic);
}

//! The name of what makes a code in Python, and its keyword arguments.
std::pair<const char*, py::dict> recipe(const Code& code)
{
    using namespace pybind11::literals;
    if (code.by_size()) {
        return { "code_for", py::dict("n"_a = code.n(), "k"_a = code.k()) };
    }
    if (code.layer()) {
        return { "layered_code", layer_arguments(code) };
    }
    py::dict arguments("m"_a = code.m(), "r"_a = code.r(), "systematic"_a = code.systematic());
    if (code.order() != "paper") {
        arguments["order"] = code.order();
    }
    return { "Code", arguments };
}

//! Pickling, equality and repr.
void describe_by_recipe(py::class_<Code>& bound)
{
    bound.def("__reduce__", [](const py::object& self) {
        const Code& code = self.cast<const Code&>();
        const auto [maker, arguments] = recipe(code);
        const py::object make = code.layer() || code.by_size()
                                    ? py::module_::import("gnuradio.reedmuller.layered").attr(maker)
                                    : py::object(py::type::of(self));
        return py::make_tuple(make, py::tuple(arguments.attr("values")()));
    });
    bound.def("__hash__", [](const Code& code) { return py::hash(py::str(code.full_name())); });
    bound.def("__eq__", [](const Code& code, const py::object& other) {
        return py::isinstance<Code>(other) && code == other.cast<const Code&>();
    });
    bound.def("__repr__", [](const Code& code) {
        const auto [maker, arguments] = recipe(code);
        return call_text(py::str(maker), arguments);
    });
}

} // namespace

void bind_code(py::module_& module)
{
    using namespace pybind11::literals;
    py::class_<Code> bound(module, "Code",
                           R"(The Reed-Muller code RM(m, r), of length 2**m and order r.

m           from 1 to 12
r           from 0 to m; much of the literature writes RM(r, m)
systematic  carry the message at the positions that have at most r bits set
order       of the message bits: "paper", or "octave", "komm" or "sionna" for the messages
            of those tools; all have the same codewords

code_for(), standard_code() and layered_code() make a Code too. A layered one has no m or r.)");
    bound
        .def(py::init<Whole, Whole, bool, const std::string&>(), "m"_a, "r"_a,
             "systematic"_a = false, "order"_a = "paper")
        .def_property_readonly("m", &Code::m, "The length is 2**m.")
        .def_property_readonly("r", &Code::r, "The highest degree of a codeword's polynomial.")
        .def_property_readonly("systematic", &Code::systematic,
                               "Whether the codeword shows the message.")
        .def_property_readonly("order", &Code::order, "Of the message bits.")
        .def_property_readonly("n", &Code::n, "Bits in a codeword.")
        .def_property_readonly("k", &Code::k, "Bits in a message.")
        .def_property_readonly(
            "d", &Code::d,
            "The minimum distance; for a layered code of over 20 bits, a lower bound.")
        .def_property_readonly("by_size", &Code::by_size, "Whether code_for() made it.")
        .def_property_readonly("rate", &Code::rate, "k / n.")
        .def_property_readonly("name", &Code::name, "Such as 'RM(6,3)'.")
        .def_property_readonly("full_name", &Code::full_name,
                               "Such as 'systematic RM(6,3)' or 'RM(6,3) in komm order'.")
        .def_property_readonly(
            "generator",
            [](const Code& code) {
                return Array<uint8_t>({ code.k(), code.n() }, code.generator().data());
            },
            "The (k, n) generator matrix, without any scrambling.")
        .def("__str__", &Code::name)
        .def("encode", &encode, "bits"_a,
             "Encode `bits` of shape (frames, k) to (frames, n), or a flat stream to a flat one.")
        .def("is_codeword", &is_codeword, "words"_a,
             "For each frame of n bits in `words`, whether it is a codeword.");
    bound.def_property_readonly("layer", &layer_arguments,
                                "The arguments of layered_code() that make it; None if plain.");
    describe_by_recipe(bound);
    module.def("message_orders", &message_orders, "Every value of a Code's `order`.");
}

} // namespace gr::reedmuller::python
