// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

#include <gnuradio/reedmuller/kernel_blocks.h>

namespace gr::reedmuller::python {

template <typename Block>
using KernelBlock = BlockClass<Block, gr::sync_block, gr::block, gr::basic_block>;

void bind_kernel_blocks(py::module_& module)
{
    KernelBlock<min_sum_ff>(module, "min_sum_ff",
                            "Kernels.min_sum() on two streams of vectors of `vlen` floats.\n"
                            "`positive_bit` and `backend` are as for Kernels.")
        .def(py::init(&min_sum_ff::make), "vlen"_a = 1, "positive_bit"_a = 1, "backend"_a = "auto");
    KernelBlock<projection_ff>(module, "projection_ff",
                               "Kernels.project() on `b`, from vectors of 2**`m` floats to half as "
                               "many.\n`positive_bit` and `backend` are as for Kernels.")
        .def(py::init(&projection_ff::make), "m"_a, "b"_a, "positive_bit"_a = 1,
             "backend"_a = "auto")
        .def("b", &projection_ff::b, "The projection.")
        .def("set_b", &projection_ff::set_b, "b"_a, "Project on `b` from now on.");
    KernelBlock<hadamard_ff>(module, "hadamard_ff",
                             "Kernels.hadamard() on vectors of 2**`m` floats, on `backend`.")
        .def(py::init(&hadamard_ff::make), "m"_a, "backend"_a = "auto");
}

} // namespace gr::reedmuller::python
