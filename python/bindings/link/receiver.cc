// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "link/bindings.h"

#include <gnuradio/reedmuller/packet_receiver.h>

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

//! In the order of the constructor's arguments.
template <typename Options>
auto option_fields(Options& options)
{
    auto& [search, weak, failed, rate, preamble, spur, impulse, echo, wander, doppler, follow] =
        options;
    return std::tie(search, weak, failed, rate, preamble, spur, impulse, echo, wander, doppler,
                    follow);
}

template <typename Progress>
auto progress_fields(Progress& progress)
{
    return std::tie(progress.statistics, progress.cursor, progress.frequency, progress.heard_at,
                    progress.swapped_iq, progress.troubled);
}

template <typename... Fields>
void assign(std::tuple<Fields&...> fields, const py::object& values)
{
    fields = values.cast<std::tuple<Fields...>>();
}

py::tuple receiver_state(SharedReceiver& shared)
{
    const PacketReceiver& settings = shared.settings();
    const ReceiverProgress progress =
        shared.with([](PacketReceiver& receiver) { return receiver.progress(); });
    return py::make_tuple<py::return_value_policy::copy>(
        settings.decoder(), settings.sps(), option_fields(settings.options()),
        progress_fields(progress), to_array(progress.held));
}

std::unique_ptr<SharedReceiver> receiver_from_state(const py::tuple& state)
{
    ReceiverOptions options;
    assign(option_fields(options), state[2]);
    ReceiverProgress progress;
    assign(progress_fields(progress), state[3]);
    progress.held = to_vector<Sample>(state[4]);
    auto shared = std::make_unique<SharedReceiver>(state[0].cast<const Decoder&>(),
                                                   state[1].cast<int>(), options);
    shared->with([&](PacketReceiver& receiver) { receiver.resume(progress); });
    return shared;
}

template <typename... Fields>
auto receiver_constructor(const std::tuple<const Fields&...>& /*options*/)
{
    return py::init([](const Decoder& decoder, int sps, Fields... options) {
        return std::make_unique<SharedReceiver>(decoder, sps, ReceiverOptions{ options... });
    });
}

constexpr const char* receiver_doc = R"(Finds bursts in samples and decodes them, with no flowgraph.

decoder             is copied, and decodes the payloads
sps                 samples per symbol, 2 to 32
search              the largest offset, in cycles per sample; None is wherever a signal fits
weak_signal         expects the bursts of a transmitter with the same setting
keep_failed         also returns the bursts that fail their CRC, for their soft values
real_time_rate      a radio's samples per second; effort is then shed to keep up with it
preamble_threshold  a preamble's correlation over that of noise, in power
spur_threshold      a frequency this far above the spectrum around it is removed; inf is never
impulse_threshold   a sample this far above the power around it is removed; inf is never
echo_span           symbols before and after the strongest ray that are equalised; 0 is none
phase_wander        the variance that a steady carrier's phase gains in a symbol
doppler             the fastest fading to follow, in cycles per symbol
follow_symbols      for so long after a burst, other frequencies are searched only if loud

A copy or a pickle goes on from where the original is, even inside a burst.)";

} // namespace

void bind_receiver(py::module_& module)
{
    using namespace pybind11::literals;
    const ReceiverOptions usual;
    py::class_<SharedReceiver>(module, "PacketReceiver", receiver_doc)
        .def(receiver_constructor(option_fields(usual)), "decoder"_a, "sps"_a = 4, py::kw_only(),
             "search"_a = py::none(), "weak_signal"_a = usual.weak_signal,
             "keep_failed"_a = usual.keep_failed, "real_time_rate"_a = py::none(),
             "preamble_threshold"_a = usual.preamble_threshold,
             "spur_threshold"_a = usual.spur_threshold,
             "impulse_threshold"_a = usual.impulse_threshold, "echo_span"_a = usual.echo_span,
             "phase_wander"_a = usual.phase_wander, "doppler"_a = usual.doppler,
             "follow_symbols"_a = usual.follow_symbols)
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
