// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "blocks/bindings.h"
#include "core/bindings.h"

#include <gnuradio/reedmuller/deframer_c.h>
#include <gnuradio/reedmuller/deframer_f.h>
#include <gnuradio/reedmuller/framer.h>
#include <gnuradio/reedmuller/framer_b.h>

#include <pybind11/complex.h>

#include <cfloat>
#include <cmath>

namespace gr::reedmuller::python {
namespace {

constexpr const char* hard_bit_cure = "2.0 * bits - 1";

Array<uint8_t> frame(const Framer& framer, const py::object& payload)
{
    // Refuses a payload that is too long, before it is copied.
    framer.frame_length(py::len_hint(payload));
    const std::vector<uint8_t> bits = framer.frame(payload_bytes(payload));
    return Array<uint8_t>(static_cast<py::ssize_t>(bits.size()), bits.data());
}

//! A stream's scale cannot change from piece to piece, so doubles beyond float32 keep their sign.
Array<float> soft_stream(const py::object& given)
{
    const py::array array = real_array(given, "soft values");
    require_sign(array, hard_bit_cure);
    if (array.dtype().kind() != 'f' || array.itemsize() <= 4) {
        return array;
    }
    const Array<double> wide(array);
    Array<float> values(wide.size());
    std::transform(wide.data(), wide.data() + wide.size(), values.mutable_data(), [](double x) {
        const bool has_size = std::isfinite(x) && x != 0;
        return static_cast<float>(
            has_size ? std::copysign(std::clamp<double>(std::abs(x), FLT_MIN, FLT_MAX), x) : x);
    });
    return values;
}

template <typename Item>
std::vector<DeframedPacket> push_items(Deframer& deframer, const Array<Item>& items)
{
    constexpr size_t between_interrupts = 1 << 16;
    const size_t count = items.size();
    std::vector<DeframedPacket> packets;
    for (size_t done = 0; done < count; done += between_interrupts) {
        if (PyErr_CheckSignals() != 0) {
            throw py::error_already_set();
        }
        const Item* piece = items.data() + done;
        const py::gil_scoped_release unlocked;
        for (auto& packet : deframer.push(piece, std::min(between_interrupts, count - done))) {
            packets.push_back(std::move(packet));
        }
    }
    return packets;
}

std::vector<DeframedPacket> push(Deframer& deframer, const py::object& given)
{
    if (deframer.takes_symbols()) {
        const py::array array = array_from(given);
        const bool is_complex = array && array.ndim() > 0 && array.dtype().kind() == 'c';
        return push_items<std::complex<float>>(
            deframer,
            is_complex ? array : real_array(array ? py::object(array) : given, "symbols"));
    }
    constexpr py::ssize_t telling_piece = 64;
    const Array<float> values = soft_stream(given);
    if (values.size() >= telling_piece) {
        warn_of_hard_bits(values, "soft values", hard_bit_cure);
    }
    return push_items(deframer, values);
}

void bind_deframer_results(py::module_& module)
{
    using P = DeframedPacket;
    py::class_<P> packet(module, "DeframedPacket", "A payload that passed its CRC.");
    packet
        .def_property_readonly(
            "payload",
            [](const P& self) {
                return py::bytes(std::string(self.payload.begin(), self.payload.end()));
            },
            "The bytes that were framed.")
        .def_readonly("offset", &P::offset,
                      "The value or symbol in which the frame starts, among all that were pushed.")
        .def_readonly("corrected_bits", &P::corrected_bits,
                      "The body's soft values whose sign was overruled.")
        .def_readonly("inverted", &P::inverted,
                      "The first bit arrived inverted. With one bit per symbol, they all did.")
        .def_readonly("swapped", &P::swapped,
                      "The two bits of each symbol arrived in each other's place.")
        .def("__repr__", [](const py::object& self) {
            py::dict fields;
            for (const char* name :
                 { "payload", "offset", "corrected_bits", "inverted", "swapped" }) {
                fields[name] = self.attr(name);
            }
            return call_text(py::str("DeframedPacket"), fields);
        });
    pickle_by_fields(packet, &P::payload, &P::offset, &P::corrected_bits, &P::inverted,
                     &P::swapped);

    using C = DeframerCounters;
    py::class_<C> counters(module, "DeframerCounters",
                           "A deframer's totals. A sync ends as a bad header, bad CRC or packet.");
    bind_totals(counters,
                { { "values", &C::values, "Soft values or symbols given." },
                  { "syncs", &C::syncs, "Sync words found. Noise gives a few." },
                  { "bad_headers", &C::bad_headers, "Syncs with no header of a known version." },
                  { "bad_crcs", &C::bad_crcs, "Frames with a good header whose body was lost." },
                  { "packets", &C::packets, "Packets delivered." },
                  { "corrected_bits", &C::corrected_bits, "Summed over those packets." } });
}

template <typename Block>
auto deframer_class(py::module_& module, const char* name, const char* description)
{
    const py::call_guard<py::gil_scoped_release> unlocked;
    return BlockClass<Block, gr::block, gr::basic_block>(module, name, description)
        .def("set_decoder", &Block::set_decoder, "decoder"_a, unlocked,
             "Switch to a copy of another `decoder` of the same code.")
        .def("counters", &Block::counters, unlocked, "A snapshot of the totals.");
}

void bind_framing_blocks(py::module_& module)
{
    BlockClass<framer_b, gr::block, gr::basic_block>(
        module, "framer_b",
        "Sends each PDU on port 'in' as a Framer's frame, in a tagged stream. The PDU comes out "
        "of\n"
        "port 'sent' once its frame has left the flowgraph's buffers.")
        .def(py::init(&framer_b::make), "code"_a, "packed_output"_a = false, "fill"_a = false,
             "length_tag_key"_a = "packet_len", "lead_in"_a = 512, "tail"_a = 256,
             "For `code`. `packed_output` puts eight bits in a byte. With `fill`, pseudo-random\n"
             "bits flow while no PDU waits. Without it, `lead_in` bits go before each frame and\n"
             "`tail` bits after it. The tag `length_tag_key`, unless empty, has lengths.")
        .def("packets", &framer_b::packets, "Frames begun.")
        .def("waiting", &framer_b::waiting, "PDUs that have come, and have not yet been sent.")
        .def("dropped", &framer_b::dropped, "PDUs that could not be sent.");

    deframer_class<deframer_f>(module, "deframer_f",
                               "Gives a PDU on port 'out' for each good frame in its soft input.")
        .def(py::init(&deframer_f::make), "decoder"_a, "bits_per_symbol"_a = 1, "bit_rate"_a = 0.0,
             "length_tag_key"_a = "packet_len",
             "`decoder` and `bits_per_symbol` are as for Deframer. A `bit_rate` gives packets an\n"
             "rx_time. The tags on a frame become its metadata, except `length_tag_key`.");
    deframer_class<deframer_c>(module, "deframer_c",
                               "Gives a PDU on port 'out' for each good frame in its symbols.")
        .def(py::init([](const Decoder& decoder, const py::object& constellation, bool differential,
                         double symbol_rate, const std::string& length_tag_key) {
                 return deframer_c::make(decoder, constellation_from(constellation), differential,
                                         symbol_rate, length_tag_key);
             }),
             "decoder"_a, "constellation"_a, "differential"_a = false, "symbol_rate"_a = 0.0,
             "length_tag_key"_a = "packet_len",
             "`decoder`, `constellation` and `differential` are as for Deframer. A `symbol_rate`\n"
             "gives packets an rx_time. A frame's tags become its metadata, but `length_tag_key`.");
}

} // namespace

void bind_framing(py::module_& module)
{
    py::class_<Framer> framer(module, "Framer",
                              "Turns payloads into frames of bits for any modem; see Deframer.");
    framer
        .def(py::init<const Code&>(), "code"_a,
             "`code` protects the body. A frame does not name it, so both ends must agree on it.")
        .def_property_readonly("code", &Framer::code, "The code that protects the body.")
        .def_property_readonly("max_payload", &Framer::max_payload, "The most bytes in a payload.")
        .def("frame_length", &Framer::frame_length, "payload_bytes"_a,
             "The bits in the frame for a payload of `payload_bytes`.")
        .def("frame", &frame, "payload"_a,
             "The frame for the bytes of `payload`, as uint8 bits, a multiple of 8 of them.");
    describe_by_arguments(framer, { "code" });

    bind_deframer_results(module);
    const py::call_guard<py::gil_scoped_release> unlocked;
    py::class_<Deframer>(module, "Deframer",
                         "Finds and decodes a Framer's frames in soft values, or in symbols.")
        .def(py::init<const Decoder&, int>(), "decoder"_a, "bits_per_symbol"_a = 1,
             "A copy of `decoder` decodes the bodies. With a `bits_per_symbol` of 1, inverted\n"
             "bits are put right, and with 2 all four locks of QPSK.")
        .def(
            py::init(
                [](const Decoder& decoder, const py::object& constellation, bool differential) {
                    return std::make_unique<Deframer>(decoder, constellation_from(constellation),
                                                      differential);
                }),
            "decoder"_a, "constellation"_a, "differential"_a = false,
            "For `decoder` and symbols at any fixed phase. `constellation` and `differential` are\n"
            "what the stock Constellation Modulator was given.")
        .def("push", &push, "soft"_a,
             "The packets whose frames end in `soft`, the next values or symbols, of any scale.")
        .def("flush", &Deframer::flush, unlocked,
             "End the stream. Returns the packets that decode without the end of their frame.")
        .def("set_decoder", &Deframer::set_decoder, "decoder"_a, unlocked,
             "Switch to a copy of another `decoder` of the same code.")
        .def("counters", &Deframer::counters, unlocked, "A snapshot of the totals.");
    bind_framing_blocks(module);
}

} // namespace gr::reedmuller::python
