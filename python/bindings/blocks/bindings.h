// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "built_in_decoder.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::digital {
class constellation;
}

namespace gr::reedmuller::python {

namespace py = pybind11;
using namespace pybind11::literals;

void bind_codec_blocks(py::module_& module);
void bind_fec_codecs(py::module_& module);
void bind_framing(py::module_& module);
void bind_kernel_blocks(py::module_& module);
void bind_measuring_blocks(py::module_& module);

//! Taking any object, and then this, spares every other user the import of gnuradio.digital.
std::shared_ptr<digital::constellation> constellation_from(const py::object& given);

template <typename Block, typename... Bases>
using BlockClass = py::class_<Block, Bases..., std::shared_ptr<Block>>;

//! One number in a struct of totals.
template <typename Struct>
struct Total {
    const char* name;
    uint64_t Struct::*field;
    const char* description;
};

//! Adds read-only fields to a struct of numbers, with a repr, equality and pickling.
template <typename Struct>
void bind_totals(py::class_<Struct>& bound, const std::vector<Total<Struct>>& fields)
{
    for (const auto& [name, field, description] : fields) {
        bound.def_readonly(name, field, description);
    }
    bound.def("__repr__", [fields](const py::object& self) {
        std::string text;
        for (const auto& [name, field, description] : fields) {
            text += (text.empty() ? "" : ", ") +
                    (name + ("=" + std::to_string(self.cast<Struct>().*field)));
        }
        return py::str("{}({})").format(py::type::of(self).attr("__name__"), text);
    });
    const auto state = [fields](const Struct& totals) {
        py::dict values;
        for (const auto& [name, field, description] : fields) {
            values[name] = totals.*field;
        }
        return values;
    };
    bound.def(
        "__eq__", [state](const Struct& a, const Struct& b) { return state(a).equal(state(b)); },
        py::is_operator());
    bound.def(py::init([fields](const py::dict& values) {
                  Struct totals;
                  for (const auto& [name, field, description] : fields) {
                      totals.*field = values.contains(name) ? py::cast<uint64_t>(values[name]) : 0;
                  }
                  return totals;
              }),
              "values"_a, "From `values`, a dictionary of totals; those left out are 0.");
    bound.def("__reduce__", [state](const py::object& self) {
        return py::make_tuple(py::type::of(self), py::make_tuple(state(self.cast<Struct>())));
    });
}

} // namespace gr::reedmuller::python
