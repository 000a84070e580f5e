// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"
#include "built_in_decoder.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <vector>

namespace gr::reedmuller::python {

void bind_results(py::module_& module);
void bind_transmitter(py::module_& module);
void bind_receiver(py::module_& module);
void bind_burst_transmitter(py::module_& module);
void bind_radios(py::module_& module);
void bind_reed_solomon(py::module_& module);
void bind_tie(py::module_& module);

template <typename T>
Array<T> to_array(const std::vector<T>& values)
{
    return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

template <typename T>
std::vector<T> to_vector(const py::object& given)
{
    const Array<T> values(given);
    return { values.data(), values.data() + values.size() };
}

} // namespace gr::reedmuller::python
