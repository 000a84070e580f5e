// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/reedmuller/allocate.h>
#include <gnuradio/reedmuller/cpa_architecture.h>
#include <gnuradio/reedmuller/hardware_timing.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace {

gr::reedmuller::Allocation make_allocation(int m,
                                           int cycles,
                                           const std::vector<std::vector<int>>& rows,
                                           const std::vector<std::vector<int>>& columns)
{
    std::vector<gr::reedmuller::Allocation::Group> groups(rows.size());
    for (size_t g = 0; g < groups.size(); g++) {
        groups[g] = { rows[g], columns.at(g) };
    }
    return { m, cycles, std::move(groups) };
}

} // namespace

PYBIND11_MODULE(_hardware, module)
{
    namespace py = pybind11;
    using namespace gr::reedmuller;
    using namespace pybind11::literals;

    module.def("allocate", &allocate, "m"_a, "groups"_a, "cycles"_a, "seed"_a,
               py::call_guard<py::gil_scoped_release>());
    module.def("allocate_series", &allocate_series, "m"_a, "groups"_a, "fewest_cycles"_a,
               "seed"_a = 1, py::call_guard<py::gil_scoped_release>());
    module.def("make_allocation", &make_allocation, "m"_a, "cycles"_a, "rows"_a, "columns"_a);
    module.def("redundancy_matrix", &redundancy_matrix, "m"_a);
    module.def("pus_lower_bound", &pus_lower_bound, "m"_a, "groups"_a, "cycles"_a,
               R"(A count of processing units that no allocation of RM(m, 3) gets below.

groups and cycles are as for allocate().)");

    module.def("rows_in_slot_order", &Allocation::rows_in_slot_order, "allocation"_a);
    module.def("right_column", &Allocation::right_column, "allocation"_a, "unit"_a, "cycle"_a);
    module.def("accumulator_bits", &CpaArchitecture::accumulator_bits, "architecture"_a,
               "word_bits"_a);
    module.def("cpa_schedule", &cpa_schedule, "code"_a, "pus"_a);

    py::class_<IterationTiming>(module, "IterationTiming")
        .def(py::init<int, int, int64_t, int64_t, std::map<std::string, int>>())
        .def_readonly("pus", &IterationTiming::pus)
        .def_readonly("second_order_decoders", &IterationTiming::second_order_decoders)
        .def_readonly("latency_cycles", &IterationTiming::latency_cycles)
        .def_readonly("cycles_per_frame", &IterationTiming::cycles_per_frame)
        .def_readonly("register_array_depths", &IterationTiming::register_array_depths)
        .def("__reduce__", [](const IterationTiming& self) {
            return py::make_tuple(py::type::of<IterationTiming>(),
                                  py::make_tuple(self.pus, self.second_order_decoders,
                                                 self.latency_cycles, self.cycles_per_frame,
                                                 self.register_array_depths));
        });
    module.def("ipa_timing", &ipa_timing, "code"_a, "pus"_a);
    module.def("iupa_timing", &iupa_timing, "code"_a, "allocation"_a);
    module.def("cpa_timing", &cpa_timing, "code"_a, "pus"_a);
    module.def("ipa_pu_counts", &ipa_pu_counts, "code"_a);
    module.def("cpa_pu_counts", &cpa_pu_counts, "code"_a);
}
