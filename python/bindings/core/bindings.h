// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/whole.h"

#include <gnuradio/reedmuller/decoder.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>

namespace gr::reedmuller::python {

namespace py = pybind11;

void bind_code(py::module_& module);
void bind_layered_codes(py::module_& module);
void bind_algorithms(py::module_& module);
void bind_architecture(py::module_& module);
void bind_decoder(py::module_& module);
void bind_soft_output(py::module_& module, py::class_<Decoder>& decoder);
void bind_input_watch(py::module_& module);
void bind_timing(py::module_& module);

//! A __reduce__ for py::pickle, which alone aborts the interpreter under protocols 0 and 1.
inline py::tuple reduce_to_state(const py::object& self)
{
    return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"),
                          py::make_tuple(py::type::of(self)), self.attr("__getstate__")());
}

//! Copying and pickling for a plain struct. Name every field, as &Struct::field.
template <typename Class, typename... Fields>
void pickle_by_fields(Class& bound, Fields... fields)
{
    using Struct = typename Class::type;
    bound.def(py::pickle(
        [=](const Struct& self) { return py::make_tuple(self.*fields...); },
        [=](const py::tuple& state) {
            Struct self{};
            size_t next = 0;
            ((self.*fields = state[next++].cast<std::decay_t<decltype(self.*fields)>>()), ...);
            return self;
        }));
    bound.def("__reduce__", &reduce_to_state);
}

//! A call as Python source.
inline py::str call_text(const py::object& function, const py::dict& arguments)
{
    py::list parts;
    for (const auto& [name, value] : arguments) {
        parts.append(py::str("{}={!r}").format(name, value));
    }
    return py::str("{}({})").format(function, py::str(", ").attr("join")(parts));
}

//! The keyword arguments that an object needs beyond its usual ones.
using ExtraArguments = std::function<py::dict(const py::object&)>;

//! Pickling, equality and repr for a class that its constructor's arguments describe.
template <typename Class>
void describe_by_arguments(
    Class& bound,
    const std::vector<const char*>& names,
    const ExtraArguments& extras = [](const py::object&) { return py::dict(); })
{
    const auto named = [names, extras](const py::object& self) {
        py::dict arguments;
        for (const char* name : names) {
            arguments[name] = self.attr(name);
        }
        arguments.attr("update")(extras(self));
        return arguments;
    };
    // The state has a subclass's attributes too, and restoring it calls no __init__ of its own.
    using Type = typename Class::type;
    bound.def(py::pickle(
        [named](const py::object& self) {
            return py::make_tuple(named(self), py::getattr(self, "__dict__", py::dict()));
        },
        [](const py::tuple& state) {
            const py::object made = py::type::of<Type>()(**state[0].cast<py::dict>());
            return std::make_pair(std::move(made.cast<Type&>()), state[1].cast<py::dict>());
        }));
    bound.def("__reduce__", &reduce_to_state);
    bound.def("__hash__", [named](const py::object& self) {
        return py::hash(py::tuple(named(self).attr("values")()));
    });
    bound.def("__eq__", [named](const py::object& self, const py::object& other) {
        return py::isinstance(other, py::type::of(self)) && named(self).equal(named(other));
    });
    bound.def("__repr__", [named](const py::object& self) {
        return call_text(py::type::of(self).attr("__name__"), named(self));
    });
}

} // namespace gr::reedmuller::python
