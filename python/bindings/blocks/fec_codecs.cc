// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

#include <gnuradio/reedmuller/fec_decoder.h>
#include <gnuradio/reedmuller/fec_encoder.h>

namespace gr::reedmuller::python {

void bind_fec_codecs(py::module_& module)
{
    BlockClass<fec_encoder, fec::generic_encoder>(module, "fec_encoder",
                                                  "An encoder for gr-fec's blocks.")
        .def_static("make", &fec_encoder::make, "code"_a, "frame_bits"_a,
                    "One object of `code` for one block. `frame_bits` is a multiple of k.");
    BlockClass<fec_decoder, fec::generic_decoder>(module, "fec_decoder",
                                                  "A decoder for gr-fec's blocks.")
        .def_static(
            "make",
            [](const Decoder& decoder, int frame_bits) {
                return std::static_pointer_cast<fec_decoder>(
                    fec_decoder::make(decoder, frame_bits));
            },
            "decoder"_a, "frame_bits"_a,
            "One copy of `decoder` for one block. `frame_bits` is a multiple of k.")
        .def("set_decoder", &fec_decoder::set_decoder, "decoder"_a,
             "Switch to a copy of another decoder of the same code, from the next frame.");
}

} // namespace gr::reedmuller::python
