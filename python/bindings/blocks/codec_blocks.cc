// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bindings.h"

#include <gnuradio/reedmuller/decoder_fb.h>
#include <gnuradio/reedmuller/decoder_pdu.h>
#include <gnuradio/reedmuller/decoder_tagged_fb.h>
#include <gnuradio/reedmuller/encoder_bb.h>
#include <gnuradio/reedmuller/encoder_pdu.h>
#include <gnuradio/reedmuller/encoder_tagged_bb.h>
#include <gnuradio/reedmuller/soft_decoder_ff.h>

namespace gr::reedmuller::python {
namespace {

void bind_base_classes(py::module_& module)
{
    py::class_<BlockCounters> counters(module, "BlockCounters",
                                       "A block's totals since it was made or reset.");
    bind_totals(counters,
                { { "codewords", &BlockCounters::codewords, "Codewords encoded or decoded." },
                  { "invalid_codewords", &BlockCounters::invalid_codewords,
                    "Raw decisions that were no codeword." },
                  { "iterations", &BlockCounters::iterations, "Iterations or members run." },
                  { "corrected_bits", &BlockCounters::corrected_bits,
                    "Soft values whose sign was overruled." },
                  { "packets", &BlockCounters::packets, "Packets delivered." },
                  { "dropped_packets", &BlockCounters::dropped_packets, "Packets dropped." },
                  { "dropped_items", &BlockCounters::dropped_items,
                    "Items in no whole codeword or packet." },
                  { "bad_bits", &BlockCounters::bad_bits, "Unpacked bytes above 1." },
                  { "unsure_codewords", &BlockCounters::unsure_codewords,
                    "Codewords that failed min_confidence or max_false_alarm." } });

    BlockClass<codec_block, gr::block, gr::basic_block>(
        module, "codec_block", "What every encoder and decoder block offers.")
        .def("counters", &codec_block::counters, "A snapshot of the block's totals.")
        .def("reset_counters", &codec_block::reset_counters, "Set every total to 0.");

    BlockClass<decoder_block, codec_block>(module, "decoder_block",
                                           "What every decoder block offers.")
        .def("iterations", &decoder_block::iterations,
             "None for an algorithm that does not iterate.")
        .def("set_iterations", &decoder_block::set_iterations, "iterations"_a,
             "Set the limit on `iterations`, from the next batch.")
        .def("set_decoder", &decoder_block::set_decoder, "decoder"_a,
             "Switch to a copy of another decoder of the same code, from the next batch.")
        .def("min_confidence", &decoder_block::min_confidence,
             "None for a block that finds no confidence.")
        .def("set_min_confidence", &decoder_block::set_min_confidence, "min_confidence"_a,
             "Set `min_confidence` from the next batch, if the block was made with one.")
        .def("max_false_alarm", &decoder_block::max_false_alarm,
             "None for a block that finds no false-alarm chances.")
        .def("set_max_false_alarm", &decoder_block::set_max_false_alarm, "max_false_alarm"_a,
             "Set `max_false_alarm` from the next batch, if the block was made with one.");
}

//! A block's make(), with its ConfidenceRule spelt as three arguments.
template <typename Block, typename... Arguments>
auto init_with_rule()
{
    return py::init([](const Decoder& decoder, const Arguments&... arguments,
                       std::optional<double> min_confidence, bool drop,
                       std::optional<double> max_false_alarm) {
        return Block::make(decoder, arguments..., { min_confidence, drop, max_false_alarm });
    });
}

//! The same for a stream decoder, with its CodewordTag as two more.
template <typename Block, typename Output>
auto init_with_rule_and_tag()
{
    return py::init([](const Decoder& decoder, const Output& output,
                       std::optional<double> min_confidence, bool drop,
                       std::optional<double> max_false_alarm, const std::string& codeword_tag,
                       int codewords_per_tag) {
        return Block::make(decoder, output, { min_confidence, drop, max_false_alarm },
                           { codeword_tag, codewords_per_tag });
    });
}

std::string with_rule(const std::string& doc)
{
    return doc +
           "\nWith a `min_confidence` from 0 to 1, the input must be true log-likelihood ratios."
           "\nA `max_false_alarm`, such as 1e-3, tells a word from noise, at any scale."
           "\nWhat fails either is flagged as not valid or, with `drop`, left out.";
}

std::string with_rule_and_tag(const std::string& doc)
{
    return with_rule(doc) +
           "\nWith a `codeword_tag`, only the `codewords_per_tag` codewords that start at each tag"
           "\nof that key are decoded; 0 is all up to the next tag.";
}

template <typename Soft>
void bind_decoders(py::module_& module, const char* stream_name, const char* tagged_name)
{
    BlockClass<stream_decoder<Soft>, decoder_block>(
        module, stream_name,
        "Decodes a stream: n soft values in, k bits out. Optional outputs 1 to 3 carry each\n"
        "codeword's valid flag (uint8), iterations (int32) and corrected bits (int32). With a\n"
        "min_confidence, output 4 carries its confidence (float).")
        .def(init_with_rule_and_tag<stream_decoder<Soft>, bool>(), "decoder"_a,
             "packed_output"_a = false, "min_confidence"_a = py::none(), "drop"_a = false,
             "max_false_alarm"_a = py::none(), "codeword_tag"_a = "", "codewords_per_tag"_a = 1,
             with_rule_and_tag(
                 "The block keeps a copy of `decoder`. `packed_output` puts eight bits in a byte.")
                 .c_str());

    BlockClass<tagged_decoder<Soft>, decoder_block>(
        module, tagged_name, "Decodes the packets of a tagged stream of soft values.")
        .def(init_with_rule<tagged_decoder<Soft>, std::string, bool, int>(), "decoder"_a,
             "length_tag_key"_a = "packet_len", "byte_mode"_a = false,
             "max_bytes"_a = max_packet_bytes, "min_confidence"_a = py::none(), "drop"_a = false,
             "max_false_alarm"_a = py::none(),
             with_rule("The block keeps a copy of `decoder`. The tag `length_tag_key` holds each "
                       "packet's\n"
                       "length. `byte_mode` and `max_bytes` are as given to the encoder.")
                 .c_str());
}

} // namespace

void bind_codec_blocks(py::module_& module)
{
    bind_base_classes(module);
    bind_decoders<float>(module, "decoder_fb", "decoder_tagged_fb");
    bind_decoders<int8_t>(module, "decoder_bb", "decoder_tagged_bb");

    BlockClass<encoder_bb, codec_block>(module, "encoder_bb",
                                        "Encodes a stream: k bits in, n bits out.")
        .def(py::init(&encoder_bb::make), "code"_a, "packed_input"_a = false,
             "packed_output"_a = false,
             "For `code`. `packed_input` and `packed_output` put eight bits in a byte.");

    BlockClass<encoder_tagged_bb, codec_block>(
        module, "encoder_tagged_bb", "Encodes the packets of a tagged stream into unpacked bits.")
        .def(py::init(&encoder_tagged_bb::make), "code"_a, "length_tag_key"_a = "packet_len",
             "byte_mode"_a = false, "max_bytes"_a = max_packet_bytes,
             "For `code`. The tag `length_tag_key` holds each packet's length. `byte_mode` and\n"
             "`max_bytes` are as for encoder_pdu.");

    BlockClass<encoder_pdu, codec_block>(
        module, "encoder_pdu",
        "Encodes PDUs of whole messages of unpacked bits or, in byte mode, of any bytes.")
        .def(py::init(&encoder_pdu::make), "code"_a, "byte_mode"_a = false,
             "max_bytes"_a = max_packet_bytes,
             "For `code`. With `byte_mode`, a packet is any number of bytes, and is sent with its\n"
             "length. `max_bytes` is the longest packet, eight bits counting as a byte.");

    BlockClass<decoder_pdu, decoder_block>(
        module, "decoder_pdu",
        "Decodes f32 or s8 PDUs to unpacked bits or, in byte mode, to the bytes that were sent.")
        .def(
            init_with_rule<decoder_pdu, bool, int>(), "decoder"_a, "byte_mode"_a = false,
            "max_bytes"_a = max_packet_bytes, "min_confidence"_a = py::none(), "drop"_a = false,
            "max_false_alarm"_a = py::none(),
            with_rule(
                "The block keeps a copy of `decoder`. `byte_mode` and `max_bytes` are as given to\n"
                "the encoder.")
                .c_str());

    BlockClass<soft_decoder_ff, decoder_block>(
        module, "soft_decoder_ff",
        "Decodes a stream of log-likelihood ratios into better ones. Optional outputs 1 and 2\n"
        "carry each codeword's confidence (float) and valid flag (uint8).")
        .def(init_with_rule_and_tag<soft_decoder_ff, std::string>(), "decoder"_a,
             "output"_a = "code", "min_confidence"_a = 0.0, "drop"_a = false,
             "max_false_alarm"_a = py::none(), "codeword_tag"_a = "", "codewords_per_tag"_a = 1,
             with_rule_and_tag(
                 "The block keeps a copy of `decoder`. `output` is 'code' or 'extrinsic', n\n"
                 "values a codeword, or 'message', k.")
                 .c_str());
}

} // namespace gr::reedmuller::python
