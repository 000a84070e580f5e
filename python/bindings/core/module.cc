// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

PYBIND11_MODULE(_core, module)
{
    using namespace gr::reedmuller::python;
    module.attr("__version__") = REEDMULLER_VERSION;
    bind_code(module);
    bind_layered_codes(module);
    bind_algorithms(module);
    bind_architecture(module);
    bind_decoder(module);
    bind_input_watch(module);
    bind_timing(module);
}
