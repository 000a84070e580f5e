// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

PYBIND11_MODULE(_blocks, module)
{
    using namespace gr::reedmuller::python;
    // These register the base classes.
    py::module_::import("gnuradio.gr");
    py::module_::import("gnuradio.fec");
    bind_codec_blocks(module);
    bind_fec_codecs(module);
    bind_framing(module);
    bind_kernel_blocks(module);
    bind_measuring_blocks(module);
}
