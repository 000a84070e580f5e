// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/own_decoder.h"

#include "arrays.h"

#include <pybind11/stl.h>

namespace gr::reedmuller::python {
namespace {

template <typename T>
std::vector<T> items_of(const Array<T>& array)
{
    return { array.data(), array.data() + array.size() };
}

bool asks_for_channel(const py::object& function)
{
    try {
        const py::object signature = py::module_::import("inspect").attr("signature")(function);
        return signature.attr("parameters").contains("channel");
    } catch (const py::error_already_set& error) {
        if (!error.matches(PyExc_ValueError)) {
            throw;
        }
        return false; // A compiled function has no signature.
    }
}

//! Takes messages or words, one a row or end to end, or a result that has them as `bits`.
void take(const py::object& answer, const Code& code, py::ssize_t frames, DecodeResult& result)
{
    const py::object given = py::getattr(answer, "bits", answer);
    const py::array array = array_from(given);
    const auto has_rows_of = [&](py::ssize_t length) {
        return array && array.size() == frames * length &&
               (array.ndim() == 1 || (array.ndim() == 2 && array.shape(0) == frames));
    };
    if (!has_rows_of(code.k()) && !has_rows_of(code.n())) {
        const py::object found = array && array.ndim() > 0
                                     ? py::object(py::str("shape {}").format(array.attr("shape")))
                                     : py::object(py::type::of(given).attr("__name__"));
        throw py::value_error(
            py::str("the decoder must return messages of shape ({0}, {1}) or codewords of shape "
                    "({0}, {2}), not {3}")
                .format(frames, code.k(), code.n(), found)
                .cast<std::string>());
    }
    (has_rows_of(code.k()) ? result.bits : result.codewords) =
        items_of(exact_array<uint8_t>(array, "the decoder's bits", "0 or 1", 0, 1));
    if (py::hasattr(answer, "valid")) {
        result.valid = items_of(bit_array(answer.attr("valid")));
    }
    if (py::hasattr(answer, "iterations")) {
        result.iterations = items_of(exact_array<int32_t>(answer.attr("iterations"), "iterations",
                                                          "whole numbers from 0", 0, INT32_MAX));
    }
}

//! Calls Python from a thread that has released the GIL. Copies of it need no GIL.
SimulatedDecoder::Function calling(const py::object& function, const Code& code, bool negates)
{
    const std::shared_ptr<py::object> shared(new py::object(function), [](py::object* last) {
        const py::gil_scoped_acquire locked;
        delete last;
    });
    return [shared, code, negates](const float* soft, size_t count, DecodeResult& result) {
        const py::gil_scoped_acquire locked;
        const auto frames = static_cast<py::ssize_t>(count);
        // A new array, which the function may change or keep.
        Array<float> input({ frames, py::ssize_t{ code.n() } }, soft);
        if (negates) {
            py::module_::import("numpy").attr("subtract")(0, input, input);
        }
        take((*shared)(input), code, frames, result);
    };
}

Code code_of(const py::object& decoder, const std::optional<Code>& named)
{
    const py::object own = py::getattr(decoder, "code", py::none());
    if (!py::isinstance<Code>(own)) {
        if (!named) {
            throw py::value_error("give code=, the code that this decoder decodes");
        }
        return *named;
    }
    if (named && *named != own.cast<Code>()) {
        throw py::value_error("the frames are of " + named->full_name() +
                              ", but the decoder is for " + own.cast<Code>().full_name());
    }
    return own.cast<Code>();
}

} // namespace

bool is_built_in(const py::object& decoder)
{
    return py::isinstance<Decoder>(decoder) &&
           py::module_::import("inspect")
               .attr("getattr_static")(decoder, "decode")
               .is(py::type::of<Decoder>().attr("__dict__")["decode"]);
}

SimulatedDecoder simulated(const py::object& decoder,
                           const std::optional<Code>& code,
                           const std::optional<Channel>& channel,
                           int threads)
{
    py::object function = py::getattr(decoder, "decode", decoder);
    if (PyCallable_Check(function.ptr()) == 0) {
        throw py::value_error("give a Decoder, a function, or an object with a decode method");
    }
    // A method has the code and the sign of its object.
    const py::object owner = py::getattr(decoder, "__self__", decoder);
    const Code decoded = code_of(owner, code);
    if (is_built_in(decoder)) {
        return { decoder.cast<const Decoder&>(), threads };
    }
    if (channel && asks_for_channel(function)) {
        function = py::module_::import("functools")
                       .attr("partial")(function, py::arg("channel") = *channel);
    }
    const bool is_textbook = py::getattr(owner, "positive_bit", py::int_(1)).equal(py::int_(0));
    return { decoded, calling(function, decoded, is_textbook) };
}

} // namespace gr::reedmuller::python
