// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "link/bindings.h"

#include <gnuradio/reedmuller/burst_receiver.h>

#include <mutex>

namespace gr::reedmuller::python {
namespace {

using Sample = std::complex<float>;

//! Calls release the GIL, so they need a lock of their own.
class SharedReceiver
{
public:
    SharedReceiver(const Decoder& decoder, int sps, const ReceiverOptions& options)
        : d_receiver(decoder, sps, options)
    {
    }

    template <typename Work>
    auto with(const Work& work)
    {
        const py::gil_scoped_release unlocked;
        const std::lock_guard lock(d_mutex);
        return work(d_receiver);
    }

    //! For what never changes.
    const PacketReceiver& settings() const { return d_receiver; }

private:
    std::mutex d_mutex;
    PacketReceiver d_receiver;
};

std::vector<ReceivedPacket> push(SharedReceiver& shared, const py::object& given)
{
    const py::array array = py::array::ensure(given);
    if (!array || array.ndim() != 1 || (array.dtype().kind() != 'c' && array.size() > 0)) {
        throw py::value_error("samples must be a flat array or list of complex numbers");
    }
    const Array<Sample> samples(array);
    return shared.with([data = samples.data(), count = samples.size()](PacketReceiver& receiver) {
        return receiver.push(data, count);
    });
}

//! Calls `option` with each one's name, member and description.
template <typename Visit>
void each_option(const Visit& option)
{
    using O = ReceiverOptions;
    option("sample_rate", &O::sample_rate, "left at 1, frequencies are in cycles per sample");
    option("search", &O::search, "the largest offset in hertz; None is wherever a signal fits");
    option("weak_signal", &O::weak_signal, "must be as at the transmitter");
    option("real_time", &O::real_time, "sheds effort when it falls behind sample_rate");
    option("keep_failed", &O::keep_failed, "also gives the soft values of bursts that fail");
    option("any_code", &O::any_code, "also decodes other codes, with the decoder's settings");
    option("repeatable", &O::repeatable, "gives the same results however the input is cut");
    option("preamble_threshold", &O::preamble_threshold, "its correlation over that of noise");
    option("spur_threshold", &O::spur_threshold, "a frequency this far above the rest is removed");
    option("impulse_threshold", &O::impulse_threshold, "the same for a sample; inf is never");
    option("echo_span", &O::echo_span, "symbols to equalise on each side of the strongest ray");
    option("phase_wander", &O::phase_wander, "the variance that the phase gains in a symbol");
    option("doppler", &O::doppler, "the fastest fading to follow, in cycles per symbol");
    option("follow_symbols", &O::follow_symbols, "how long after a burst it favours its frequency");
}

py::dict keywords_of(const ReceiverOptions& options)
{
    py::dict keywords;
    each_option([&](const char* name, auto member, const char* /*description*/) {
        keywords[name] = options.*member;
    });
    return keywords;
}

ReceiverOptions options_from(const py::dict& keywords)
{
    ReceiverOptions options;
    const py::dict rest = keywords.attr("copy")();
    each_option([&](const char* name, auto member, const char* /*description*/) {
        const py::object value = rest.attr("pop")(name, options.*member);
        try {
            options.*member = value.cast<std::decay_t<decltype(options.*member)>>();
        } catch (const py::cast_error&) {
            throw py::type_error(py::str("{} cannot be {!r}").format(name, value));
        }
    });
    if (!rest.empty()) {
        throw py::type_error(py::str("a receiver has no option {!r}").format(rest.begin()->first));
    }
    return options;
}

std::string arguments_doc()
{
    std::string doc = "\n\ndecoder: is copied, and decodes the payloads\n"
                      "sps: samples per symbol, 2 to 32\n";
    const ReceiverOptions usual;
    each_option([&](const char* name, auto member, const char* description) {
        doc += py::str(py::str("{}={}: {}\n").format(name, usual.*member, description));
    });
    return doc + "\n";
}

template <typename Progress>
auto progress_fields(Progress& progress)
{
    return std::tie(progress.statistics, progress.cursor, progress.frequency, progress.heard_at,
                    progress.swapped_iq, progress.troubled, progress.drifting, progress.noise);
}

py::tuple receiver_state(SharedReceiver& shared)
{
    const PacketReceiver& settings = shared.settings();
    const ReceiverProgress progress =
        shared.with([](PacketReceiver& receiver) { return receiver.progress(); });
    return py::make_tuple<py::return_value_policy::copy>(
        settings.decoder(), settings.sps(), keywords_of(settings.options()),
        progress_fields(progress), to_array(progress.held));
}

std::unique_ptr<SharedReceiver> receiver_from_state(const py::tuple& state)
{
    ReceiverProgress progress;
    std::apply(
        [&](auto&... fields) {
            std::tie(fields...) = state[3].cast<std::tuple<std::decay_t<decltype(fields)>...>>();
        },
        progress_fields(progress));
    progress.held = to_vector<Sample>(state[4]);
    auto shared = std::make_unique<SharedReceiver>(state[0].cast<const Decoder&>(),
                                                   state[1].cast<int>(), options_from(state[2]));
    shared->with([&](PacketReceiver& receiver) { receiver.resume(progress); });
    return shared;
}

void bind_receiver_block(py::module_& module)
{
    using namespace pybind11::literals;
    const std::string doc = "Gives a PDU on port 'out' for each good burst." + arguments_doc() +
                            "Port 'symbols' carries its symbols, and 'soft' its soft values.";
    py::class_<burst_receiver, gr::block, gr::basic_block, burst_receiver::sptr> bound(
        module, "burst_receiver", doc.c_str());
    const auto make = [](const Decoder& decoder, int sps, const py::kwargs& options) {
        return burst_receiver::make(decoder, sps, options_from(options));
    };
    bound.def(py::init(make), "decoder"_a, "sps"_a = 4);
    const py::call_guard<py::gil_scoped_release> unlocked;
    bound
        .def("set_decoder", &burst_receiver::set_decoder, "decoder"_a, unlocked,
             "Change to another decoder of the same code.")
        .def("statistics", &burst_receiver::statistics, unlocked, "The counts so far.");
}

} // namespace

void bind_receiver(py::module_& module)
{
    using namespace pybind11::literals;
    bind_receiver_block(module);
    const std::string doc =
        "Finds bursts in samples and decodes them, with no flowgraph." + arguments_doc() +
        "A copy or a pickle goes on from where the original is, even inside a burst.";
    py::class_<SharedReceiver> bound(module, "PacketReceiver", doc.c_str());
    const auto make = [](const Decoder& decoder, int sps, const py::kwargs& options) {
        return std::make_unique<SharedReceiver>(decoder, sps, options_from(options));
    };
    bound.def(py::init(make), "decoder"_a, "sps"_a = 4);
    bound
        .def("push", &push, "samples"_a,
             "Take any number of samples, and return the packets whose bursts they complete.")
        .def(
            "flush",
            [](SharedReceiver& shared) {
                return shared.with([](PacketReceiver& receiver) { return receiver.flush(); });
            },
            "End the input, and return what can still be decoded. A new input may follow.")
        .def_property_readonly(
            "statistics",
            [](SharedReceiver& shared) {
                return shared.with([](PacketReceiver& receiver) { return receiver.statistics(); });
            },
            "The counts so far.")
        .def(py::pickle(&receiver_state, &receiver_from_state))
        .def("__reduce__", &reduce_to_state);
}

} // namespace gr::reedmuller::python
