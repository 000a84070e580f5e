// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

#include <gnuradio/reedmuller/code_for.h>
#include <gnuradio/reedmuller/standard_codes.h>

namespace gr::reedmuller::python {
namespace {

std::vector<int> as_ints(const std::vector<Whole>& numbers)
{
    return { numbers.begin(), numbers.end() };
}

Code code_from_layer(Whole m,
                     Whole r,
                     const std::vector<Whole>& positions,
                     const std::vector<std::string>& cosets,
                     const std::vector<Whole>& shortened,
                     const std::vector<Whole>& message_rows,
                     const std::string& scrambling,
                     std::optional<Whole> n,
                     const std::string& name,
                     bool systematic)
{
    return Code(CodeLayer{ m, r, as_ints(positions), cosets, as_ints(shortened),
                           as_ints(message_rows), scrambling, n, name, systematic });
}

constexpr const char* standard_doc = R"(A standard's code, with its bits in the order that is sent.

name  one of standard_codes()
k     message bits, for nr, lte-32, lte-20 and umts-tfci; None is the most
n     for the same codes, the length to repeat or cut to; None sends the word once

Decoder(code) decodes it by exact maximum likelihood.)";

} // namespace

void bind_layered_codes(py::module_& module)
{
    using namespace pybind11::literals;
    module.def("code_from_layer", &code_from_layer, "What layered_code() calls.");
    module.def(
        "standard_code",
        [](const std::string& name, std::optional<Whole> k, std::optional<Whole> n) {
            return standard_code(name, k, n);
        },
        "name"_a, "k"_a = py::none(), "n"_a = py::none(), standard_doc);
    module.def(
        "code_of_size", [](Whole n, Whole k) { return code_for(n, k); }, "n"_a, "k"_a,
        "What code_for() calls.");
    module.def("standard_codes", &standard_codes, "Every name that standard_code() knows.");
}

} // namespace gr::reedmuller::python
