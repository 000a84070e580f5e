// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

#include <gnuradio/reedmuller/algorithm.h>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

py::dict as_dict(const Algorithm& algorithm)
{
    py::dict options;
    for (const AlgorithmOption& option : algorithm.options) {
        options[option.name.c_str()] =
            py::dict("description"_a = option.description, "minimum"_a = option.minimum,
                     "maximum"_a = option.maximum);
    }
    return py::dict(
        "name"_a = algorithm.name, "description"_a = algorithm.description, "options"_a = options,
        "architecture"_a = algorithm.architecture, "iterates"_a = algorithm.iterates,
        "takes_projections"_a = algorithm.takes_projections,
        "needs_repair"_a = algorithm.needs_repair, "stops_early"_a = algorithm.stops_early,
        "hard_input"_a = algorithm.hard_input, "first_order_only"_a = algorithm.first_order_only,
        "gives_posteriors"_a = algorithm.gives_posteriors,
        "gives_final_values"_a = algorithm.gives_final_values);
}

constexpr const char* info_doc = R"(What the algorithm `name` takes and can do, as a dict.

name, description   its name, and a few words about it
options             its own arguments of Decoder, each with description, minimum and maximum
architecture        the class of the architecture that it takes, or ""
iterates            it refines a frame's values again and again
gives_posteriors    in floating point, Decoder.decode_soft() works
gives_final_values  DecodeResult.soft has magnitudes, not just +-1
needs_repair        its decision may be no codeword, so DecodeResult.valid can be false
stops_early         early_stop has an effect
hard_input          it reads only signs, and takes no fixed_point
first_order_only    it refuses the orders from 2 to m - 2
takes_projections   it takes a choice of projections

With a `code`, describes what runs on it: orders 0, 1, m - 1 and m get "recursive", which is
optimal for them, and so do the layered codes over them, unless "fht" runs. That also runs for
"ensemble" on a small punctured code.)";

} // namespace

void bind_algorithms(py::module_& module)
{
    module.def("algorithms", &algorithms, "Every algorithm name.");
    module.def(
        "algorithm_info",
        [](const std::string& name, const std::optional<Code>& code) {
            return as_dict(code ? algorithm_that_runs(name, *code) : algorithm_info(name));
        },
        "name"_a, "code"_a = py::none(), info_doc);
}

} // namespace gr::reedmuller::python
