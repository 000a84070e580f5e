// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "core/slices.h"
#include "core/soft_input.h"

namespace gr::reedmuller::python {
namespace {

struct SoftArrays {
    Array<uint8_t> bits;
    Array<float> llr;
    Array<float> message_llr;
    Array<double> confidence;
};

SoftArrays decode_soft(Decoder& decoder, const py::object& llr)
{
    decoder.require_posteriors();
    SoftInput input(llr, decoder);
    const Code& code = decoder.code();
    SoftArrays result{ input.layout.frames_of<uint8_t>(code.k()),
                       input.layout.frames_of<float>(code.n()),
                       input.layout.frames_of<float>(code.k()),
                       input.layout.one_per_frame<double>() };
    const SoftOutputs outputs{ result.bits.mutable_data(), result.llr.mutable_data(),
                               result.message_llr.mutable_data(),
                               result.confidence.mutable_data() };
    in_slices(most_lanes * decoder.options().threads, input.frames,
              [&](size_t first, size_t count) {
                  decoder.decode_soft(input.floats(first, count, true), count,
                                      soft_outputs_from(outputs, first, code));
              });
    return result;
}

constexpr const char* decode_soft_doc = R"(Decode `llr`, and say how sure each bit and frame is.

`llr` holds true log-likelihood ratios in the decoder's sign: 2 y / sigma^2 for a symbol y of
+-1 plus noise. Unlike in decode(), their scale matters. The result is exact for standard and
"fht" and the orders 0, 1, m - 1 and m, and an estimate from the ensemble. Other
decoders raise ValueError.)";

} // namespace

void bind_soft_output(py::module_& module, py::class_<Decoder>& decoder)
{
    py::class_<SoftArrays> result(module, "SoftResult", "What Decoder.decode_soft() found.");
    result.def_readonly("bits", &SoftArrays::bits, "The most likely message.")
        .def_readonly(
            "llr", &SoftArrays::llr,
            "Each code bit's a-posteriori ratio. Less the input, it is the extrinsic one.")
        .def_readonly("message_llr", &SoftArrays::message_llr,
                      "Each message bit's a-posteriori ratio.")
        .def_readonly("confidence", &SoftArrays::confidence,
                      "The probability that each frame's bits are all right.");
    pickle_by_fields(result, &SoftArrays::bits, &SoftArrays::llr, &SoftArrays::message_llr,
                     &SoftArrays::confidence);

    decoder.def("decode_soft", &decode_soft, py::arg("llr"), decode_soft_doc)
        .def_property_readonly("gives_posteriors", &Decoder::gives_posteriors,
                               "Whether decode_soft() works.");
}

} // namespace gr::reedmuller::python
