// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "core/slices.h"
#include "core/soft_input.h"

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;

struct ArrayResult {
    Array<uint8_t> bits;
    Array<uint8_t> codewords;
    Array<float> soft;
    Array<bool> valid;
    Array<int32_t> iterations;
    //! An array, or until it is first asked for, the function that makes it.
    py::object false_alarm = py::none();
};

std::optional<Architecture> architecture_from(const py::object& given)
{
    if (given.is_none()) {
        return std::nullopt;
    }
    if (py::isinstance<Allocation>(given)) {
        return given.cast<Allocation>();
    }
    if (py::isinstance<CpaArchitecture>(given)) {
        return given.cast<CpaArchitecture>();
    }
    if (py::isinstance<EnsembleArchitecture>(given)) {
        return EnsembleArchitecture();
    }
    throw py::value_error(
        "architecture must be an Allocation, a CpaArchitecture or an EnsembleArchitecture");
}

std::optional<Projections> projections_from(const py::object& given)
{
    if (given.is_none()) {
        return std::nullopt;
    }
    try {
        if (py::isinstance<py::iterable>(given)) {
            const auto list = py::list(given).cast<std::vector<Whole>>();
            return std::vector<int>(list.begin(), list.end());
        }
        return given.cast<double>();
    } catch (const py::cast_error&) {
        throw py::type_error(
            "projections must be a list of whole numbers, or a share such as 0.25");
    }
}

void decode_unlocked(Decoder& decoder, const SoftInput& input, const DecodeOutputs& outputs)
{
    const Code& code = decoder.code();
    in_slices(frames_per_slice(decoder, input.frames), input.frames,
              [&](size_t first, size_t count) {
                  decoder.decode(input.from(first), count, outputs_from(outputs, first, code));
              });
}

Array<uint8_t> decode(Decoder& decoder, const py::object& soft)
{
    const SoftInput input(soft, decoder);
    Array<uint8_t> bits = input.layout.frames_of<uint8_t>(decoder.code().k());
    decode_unlocked(decoder, input, { bits.mutable_data() });
    return bits;
}

//! A function that gives the frames' false-alarm chances, from the bytes of their WordFits.
py::object deferred_false_alarm(const SoftInput& input, const Array<uint8_t>& bytes)
{
    return py::cpp_function([bytes, layout = input.layout, frames = input.frames] {
        Array<double> chances = layout.one_per_frame<double>();
        const auto* fits = reinterpret_cast<const WordFit*>(bytes.data());
        in_slices(1 << 20, frames, [&, out = chances.mutable_data()](size_t first, size_t count) {
            false_alarm_chances(fits + first, count, out + first);
        });
        return chances;
    });
}

py::object false_alarm(ArrayResult& result)
{
    if (py::isinstance<py::function>(result.false_alarm)) {
        const py::object compute = result.false_alarm;
        result.false_alarm = compute();
    }
    return result.false_alarm;
}

ArrayResult decode_detailed(Decoder& decoder, const py::object& soft)
{
    const SoftInput input(soft, decoder);
    const Code& code = decoder.code();
    ArrayResult result{ input.layout.frames_of<uint8_t>(code.k()),
                        input.layout.frames_of<uint8_t>(code.n()),
                        input.layout.frames_of<float>(code.n()), input.layout.one_per_frame<bool>(),
                        input.layout.one_per_frame<int32_t>() };
    Array<uint8_t> fits(input.frames * sizeof(WordFit));
    decode_unlocked(
        decoder, input,
        { result.bits.mutable_data(), result.codewords.mutable_data(), result.soft.mutable_data(),
          reinterpret_cast<uint8_t*>(result.valid.mutable_data()), result.iterations.mutable_data(),
          reinterpret_cast<WordFit*>(fits.mutable_data()) });
    result.false_alarm = deferred_false_alarm(input, fits);
    return result;
}

Array<int8_t> word_array(const py::object& given)
{
    Array<int8_t> words =
        exact_array<int8_t>(given, "words", "whole numbers from -127 to 127", -127, 127);
    warn_of_hard_bits(words, "words", "1 - 2 * bits, as signed integers");
    return words;
}

Array<int8_t> decode_words(Decoder& decoder, const py::object& given)
{
    const Array<int8_t> words = word_array(given);
    const Layout layout(words, decoder.code().n(), "n");
    const size_t frames = decoder.code().frames_in_codewords(words.size());
    Array<int8_t> decoded = layout.frames_of<int8_t>(decoder.code().n());
    int8_t* out = decoded.mutable_data();
    // Whole, so that a refusal comes at once and counts its item from the array's start.
    decoder.check_words(words.data(), frames);
    const size_t n = decoder.code().n();
    in_slices(frames_per_slice(decoder, frames), frames,
              [&, in = words.data()](size_t first, size_t count) {
                  decoder.decode_words(in + first * n, count, out + first * n);
              });
    return decoded;
}

Array<int8_t> quantise(const Decoder& decoder, const py::object& soft)
{
    SoftInput input(soft, decoder);
    Array<int8_t> words = input.layout.frames_of<int8_t>(decoder.code().n());
    decoder.quantise(input.floats(0, input.frames), input.frames, words.mutable_data());
    return words;
}

std::vector<ProjectionTrace> trace_words(const Decoder& decoder, const py::object& given)
{
    const Array<int8_t> words = word_array(given);
    return decoder.trace_words({ words.data(), words.data() + words.size() });
}

//! Short enough for a block on GRC's canvas.
std::string short_name(const Decoder& decoder)
{
    const DecoderOptions options = decoder.options();
    return decoder.code().name() + " " + options.algorithm +
           (options.fixed_point ? " " + options.fixed_point->name() : "");
}

template <typename Field>
auto option(Field DecoderOptions::*field)
{
    return [field](const Decoder& decoder) { return decoder.options().*field; };
}

//! The algorithm's own options that `options` sets, by name.
py::dict own_options(const DecoderOptions& options)
{
    py::dict values;
    for (const AlgorithmOption& own : algorithm_info(options.algorithm).options) {
        values[own.name.c_str()] = options.get(own.name);
    }
    return values;
}

//! The options of all algorithms, each name once.
std::map<std::string, AlgorithmOption> all_own_options()
{
    std::map<std::string, AlgorithmOption> found;
    for (const std::string& name : algorithms()) {
        for (const AlgorithmOption& own : algorithm_info(name).options) {
            found.emplace(own.name, own);
        }
    }
    return found;
}

void set_from_keywords(DecoderOptions& options, const py::kwargs& keywords)
{
    for (const auto& [key, value] : keywords) {
        const auto name = key.cast<std::string>();
        if (all_own_options().count(name) == 0) {
            throw py::type_error("Decoder() has no argument '" + name + "'");
        }
        try {
            options.set(name, value.cast<std::optional<Whole>>());
        } catch (const py::cast_error&) {
            throw py::type_error(name + " must be a whole number or None");
        }
    }
}

//! A property and a set_NAME() for each option in the table of algorithms.
void bind_own_options(py::class_<Decoder>& bound)
{
    for (const auto& [key, own] : all_own_options()) {
        const auto get = [name = key](const Decoder& self) { return self.options().get(name); };
        const auto set = [name = key](Decoder& self, std::optional<Whole> value) {
            const py::gil_scoped_release unlocked;
            DecoderOptions options = self.options();
            options.set(name, value);
            self.set_options(options);
        };
        const std::string property_doc = "None if the algorithm lacks it, else " + own.description;
        const std::string setter_doc = "From the next batch, set `" + key + "`: " + own.description;
        bound.def_property(key.c_str(), get, set, property_doc.c_str());
        bound.def(("set_" + key).c_str(), set, py::arg(key.c_str()), setter_doc.c_str());
    }
}

void bind_results(py::module_& module)
{
    py::class_<ArrayResult> result(module, "DecodeResult", "What Decoder.decode_detailed() found.");
    result.def_readonly("bits", &ArrayResult::bits, "The message bits.")
        .def_readonly("codewords", &ArrayResult::codewords,
                      "The raw decisions, which need not be codewords.")
        .def_readonly("soft", &ArrayResult::soft,
                      "Final values in the input's units; +-1 from non-iterative decoders.")
        .def_readonly("valid", &ArrayResult::valid, "Whether each raw decision is a codeword.")
        .def_readonly("iterations", &ArrayResult::iterations,
                      "Iterations run; members run for the ensemble; 1 for the other decoders.")
        .def_property_readonly(
            "false_alarm", &false_alarm,
            "For each frame, a bound on the chance that Gaussian noise alone fits some codeword\n"
            "so well. It is worked out when it is first read.")
        .def(py::pickle(
            [](ArrayResult& self) {
                return py::make_tuple(self.bits, self.codewords, self.soft, self.valid,
                                      self.iterations, false_alarm(self));
            },
            [](const py::tuple& state) {
                const auto field = [&state](size_t index) { return py::object(state[index]); };
                return ArrayResult{ field(0), field(1), field(2), field(3), field(4), field(5) };
            }))
        .def("__reduce__", &reduce_to_state);

    using Trace = ProjectionTrace;
    py::class_<Trace> trace(module, "ProjectionTrace",
                            "One top-level projection, or CPA subspace, in one iteration.");
    trace.def_readonly("iteration", &Trace::iteration, "From 1.")
        .def_readonly("projection", &Trace::projection,
                      "The projection b; for CPA the subspace's number, from 0.")
        .def_readonly("projected", &Trace::projected, "The projected words, one for each coset.")
        .def_readonly("decoded", &Trace::decoded, "The bits that those were decoded to.")
        .def_readonly("votes", &Trace::votes, "The vote on each of the n positions.");
    pickle_by_fields(trace, &Trace::iteration, &Trace::projection, &Trace::projected,
                     &Trace::decoded, &Trace::votes);
}

constexpr const char* decoder_doc = R"(A soft-input decoder for one code.

code          a Code
algorithm     one of algorithms(). "auto" is the best for the code, and algorithm_info() tells
              which options each takes. None is "auto" too, but a plain code that is given
              iterations, fixed_point or projections gets "iupa", and an architecture gets its
              own algorithm
iterations    the most iterations of a projection decoder; None is ceil(m / 2)
members       the ensemble's largest size; None is 16 up to m = 6, 64 for m = 7, 4096 for m = 8,
              then 2^(25 - m); a layered code has 64 up to m = 6 and 1024 for m = 7
fixed_point   a FixedPoint; None is floating point
architecture  an Allocation for iupa, a CpaArchitecture for cpa, an EnsembleArchitecture for
              ensemble
early_stop    end a frame at its first codeword, or once five members agree or the first
              one's word is provably the best
positive_bit  the bit that a positive value means: 1 in GNU Radio, 0 in textbooks
threads       how many share a batch
backend       one of backends(); "auto" is $REEDMULLER_BACKEND or else the fastest
shortcut      let a projection decoder skip the work whose results are certain; no output
              depends on it
repair        where a projection decoder ends on no codeword, look for the message in its final
              values; False reads it from that word as a chip does. None repairs unless there
              is an architecture
projections   the only ones that vote, for ipa, iupa and cpa: a list, or a share such as 0.25.
              The list holds the top level's b, or for cpa indices into Kernels.subspaces()
kwargs        any further options that algorithm_info() lists

NaN is an erasure, infinity is certainty, and any finite scale works.)";

} // namespace

void bind_decoder(py::module_& module)
{
    bind_results(module);
    module.attr("HardBitsWarning") = py::reinterpret_steal<py::object>(PyErr_NewExceptionWithDoc(
        "gnuradio.reedmuller._core.HardBitsWarning",
        "Values that should carry their bit in their sign are all 0 or 1.", PyExc_UserWarning,
        nullptr));
    py::class_<Decoder> bound(module, "Decoder", decoder_doc);
    bound
        .def(py::init([](const Code& code, const std::optional<std::string>& algorithm,
                         std::optional<Whole> iterations, std::optional<Whole> members,
                         const std::optional<FixedPoint>& fixed_point,
                         const py::object& architecture, bool early_stop, Whole positive_bit,
                         Whole threads, const std::string& backend, bool shortcut,
                         std::optional<bool> repair, const py::object& projections,
                         const py::kwargs& others) {
                 DecoderOptions options{ algorithm.value_or(""),
                                         iterations,
                                         members,
                                         fixed_point,
                                         architecture_from(architecture),
                                         early_stop,
                                         positive_bit,
                                         threads,
                                         backend };
                 options.shortcut = shortcut;
                 options.repair = repair;
                 options.projections = projections_from(projections);
                 set_from_keywords(options, others);
                 return std::make_unique<Decoder>(code, options);
             }),
             "code"_a, "algorithm"_a = py::none(), "iterations"_a = py::none(),
             "members"_a = py::none(), "fixed_point"_a = py::none(), "architecture"_a = py::none(),
             "early_stop"_a = true, "positive_bit"_a = 1, "threads"_a = 1, "backend"_a = "auto",
             "shortcut"_a = true, "repair"_a = py::none(), "projections"_a = py::none())
        .def_property_readonly("code", &Decoder::code, "The code that it decodes.")
        .def_property_readonly("algorithm", option(&DecoderOptions::algorithm),
                               "Its name; for 'auto', that of the one chosen.")
        .def_property_readonly(
            "options", [](const Decoder& self) { return own_options(self.options()); },
            "The algorithm's own options, such as {'iterations': 3}.")
        .def_property_readonly("fixed_point", option(&DecoderOptions::fixed_point),
                               "The word format; None is floating point.")
        .def_property_readonly("architecture", option(&DecoderOptions::architecture),
                               "The chip that it follows, or None.")
        .def_property_readonly("early_stop", option(&DecoderOptions::early_stop),
                               "Whether a frame may end before the last iteration or member.")
        .def_property_readonly("positive_bit", option(&DecoderOptions::positive_bit),
                               "The bit that a positive value means.")
        .def_property_readonly("threads", option(&DecoderOptions::threads),
                               "How many share a batch.")
        .def_property_readonly("backend", option(&DecoderOptions::backend),
                               "The one of backends() that runs.")
        .def_property_readonly("shortcut", option(&DecoderOptions::shortcut),
                               "Whether it skips the work whose results are certain.")
        .def_property_readonly("repair", option(&DecoderOptions::repair),
                               "Whether it mends a decision that is no codeword.")
        .def_property_readonly("projections", option(&DecoderOptions::projections),
                               "The sorted list of those that vote; None is all of them.")
        .def_property_readonly("first_order_decodings", &Decoder::first_order_decodings,
                               "In one iteration; 0 if no projection decoder runs.")
        .def("__str__", &short_name)
        .def("set_gain", &Decoder::set_gain, "gain"_a, py::call_guard<py::gil_scoped_release>(),
             "From the next batch, set the `gain` of fixed_point; None is automatic.")
        .def("decode", &decode, "soft"_a,
             "Decode `soft` of shape (frames, n) to (frames, k) bits, or a flat stream to a flat "
             "one.")
        .def("decode_detailed", &decode_detailed, "soft"_a,
             "Decode `soft`, and report each frame's decision, values and iterations.")
        .def("decode_words", &decode_words, "words"_a,
             "Run the fixed-point datapath on `words` with no early stop. A negative word means 1.")
        .def("quantise", &quantise, "soft"_a, "The datapath words that decode() makes of `soft`.")
        .def("trace_words", &trace_words, "frame"_a,
             "Every top-level step of decode_words() on the n words of `frame`.");
    bind_own_options(bound);
    bind_soft_output(module, bound);
    describe_by_arguments(bound,
                          { "code", "algorithm", "iterations", "members", "fixed_point",
                            "architecture", "early_stop", "positive_bit", "threads", "backend" },
                          [](const py::object& self) {
                              const DecoderOptions options = self.cast<Decoder&>().options();
                              py::dict extras = py::cast(options.others);
                              if (!options.shortcut) {
                                  extras["shortcut"] = false;
                              }
                              if (options.repair == options.architecture.has_value()) {
                                  extras["repair"] = options.repair;
                              }
                              if (options.projections) {
                                  extras["projections"] = options.projections;
                              }
                              return extras;
                          });
    bound.attr("max_iterations") = Decoder::max_iterations;
    bound.attr("max_members") = Decoder::max_members;
    bound.attr("max_threads") = Decoder::max_threads;
    // Its options can change.
    bound.attr("__hash__") = py::none();

    module.def("backends", &backends, "The back ends that this CPU can run, fastest first.");
}

} // namespace gr::reedmuller::python
