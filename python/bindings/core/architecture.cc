// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

#include <gnuradio/reedmuller/allocation.h>
#include <gnuradio/reedmuller/cpa_architecture.h>
#include <gnuradio/reedmuller/ensemble_architecture.h>
#include <gnuradio/reedmuller/fixed_point.h>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

void bind_fixed_point(py::module_& module)
{
    py::class_<FixedPoint> bound(
        module, "FixedPoint",
        R"(The word format Q(integer_bits:fraction_bits), 3 to 8 bits with the sign.

integer_bits   before the binary point, the sign included
fraction_bits  after it
gain           a word is x * gain * 2**fraction_bits, rounded half to even and clamped to
               +-limit; None scales each frame to a mean magnitude of 2**integer_bits / 4)");
    bound
        .def(py::init<Whole, Whole, std::optional<double>>(), "integer_bits"_a = 3,
             "fraction_bits"_a = 2, "gain"_a = py::none())
        .def_property_readonly("integer_bits", &FixedPoint::integer_bits,
                               "Bits before the binary point, the sign included.")
        .def_property_readonly("fraction_bits", &FixedPoint::fraction_bits,
                               "Bits after the binary point.")
        .def_property_readonly("gain", &FixedPoint::gain, "The input's factor; None is automatic.")
        .def_property_readonly("bits", &FixedPoint::bits, "Bits in a word.")
        .def_property_readonly("limit", &FixedPoint::limit, "The largest word.")
        .def_property_readonly("name", &FixedPoint::name, "Such as 'Q(3:2)'.");
    describe_by_arguments(bound, { "integer_bits", "fraction_bits", "gain" });
}

void bind_cpa_architecture(py::module_& module)
{
    py::class_<CpaArchitecture> bound(module, "CpaArchitecture",
                                      R"(How a fixed-point CPA chip adds its votes.

pus           processing units, each of which gives one vote a cycle
adder_tree    "full" or "saturate": how a cycle's votes are added
accumulator   "full" or "saturate": how the cycles' sums are added
output_shift  bits by which the total is shifted right before it is clamped to a word)");
    bound
        .def(py::init<Whole, const std::string&, const std::string&, Whole>(), "pus"_a = 7,
             "adder_tree"_a = "full", "accumulator"_a = "saturate", "output_shift"_a = 0)
        .def_property_readonly("pus", &CpaArchitecture::pus, "Processing units.")
        .def_property_readonly("adder_tree", &CpaArchitecture::adder_tree,
                               "How a cycle's votes are added.")
        .def_property_readonly("accumulator", &CpaArchitecture::accumulator,
                               "How the cycles' sums are added.")
        .def_property_readonly("output_shift", &CpaArchitecture::output_shift,
                               "The total's right shift, in bits.");
    describe_by_arguments(bound, { "pus", "adder_tree", "accumulator", "output_shift" });
}

void bind_ensemble_architecture(py::module_& module)
{
    py::class_<EnsembleArchitecture> bound(
        module, "EnsembleArchitecture",
        R"(Makes a fixed-point ensemble use the chip's permutations, and so give its decisions.

Member j multiplies the positions by a**(11 * j) in GF(2**m). m is from 4 to 7, and r from 1 to
m - 2.)");
    bound.def(py::init<>());
    describe_by_arguments(bound, {});
}

void bind_allocation(py::module_& module)
{
    py::class_<Allocation> bound(
        module, "Allocation", "Which of IUPA's projections each group of processing units runs.");
    py::class_<Allocation::Group> group(bound, "Group",
                                        "One second-order decoder's `rows` and `columns`.");
    group.def(py::init<std::vector<int>, std::vector<int>>(), "rows"_a, "columns"_a)
        .def_readonly("rows", &Allocation::Group::rows, "Its top-level projections.")
        .def_readonly("columns", &Allocation::Group::columns,
                      "The second-level projections below n/4 that it runs on each row.");
    describe_by_arguments(group, { "rows", "columns" });
    // Its fields are lists.
    group.attr("__hash__") = py::none();
    bound
        .def_static("from_json", &Allocation::from_json, "text"_a,
                    "Read and check the allocation in `text`, as to_json() wrote it.")
        .def("to_json", &Allocation::to_json, "The allocation as JSON text.")
        .def_property_readonly("m", &Allocation::m, "It is for RM(m, 3).")
        .def_property_readonly("cycles", &Allocation::cycles,
                               "Cycles that a group spends on a vector.")
        .def_property_readonly("groups", &Allocation::groups, "Each group's share.")
        .def_property_readonly("pus", &Allocation::pus, "The processing units of all groups.")
        .def("__hash__", [](const Allocation& self) { return py::hash(py::str(self.to_json())); })
        .def(
            "__eq__",
            [](const Allocation& self, const Allocation& other) {
                return self.to_json() == other.to_json();
            },
            py::is_operator())
        .def("__repr__",
             [](const Allocation& self) {
                 return py::str("<Allocation m={}, groups={}, cycles={}, pus={}>")
                     .format(self.m(), self.groups().size(), self.cycles(), self.pus());
             })
        .def(py::pickle([](const Allocation& self) { return self.to_json(); },
                        [](const std::string& text) { return Allocation::from_json(text); }))
        .def("__reduce__", &reduce_to_state);
}

} // namespace

void bind_architecture(py::module_& module)
{
    bind_fixed_point(module);
    bind_cpa_architecture(module);
    bind_ensemble_architecture(module);
    bind_allocation(module);
}

} // namespace gr::reedmuller::python
