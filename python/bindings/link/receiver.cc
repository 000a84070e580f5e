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
    SharedReceiver(const Decoder& decoder, int sps, double rate, const ReceiverOptions& options)
        : sample_rate(rate), d_receiver(decoder, sps, options)
    {
    }

    template <typename Work>
    auto with(const Work& work)
    {
        const py::gil_scoped_release unlocked;
        const std::lock_guard lock(d_mutex);
        return work(d_receiver);
    }

    //! Does work that gives packets, and puts their frequencies in hertz.
    template <typename Work>
    std::vector<ReceivedPacket> packets_of(const Work& work)
    {
        std::vector<ReceivedPacket> packets = with(work);
        for (ReceivedPacket& packet : packets) {
            packet.frequency_offset *= sample_rate;
        }
        return packets;
    }

    const double sample_rate;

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
    return shared.packets_of([data = samples.data(), count = samples.size()](
                                 PacketReceiver& receiver) { return receiver.push(data, count); });
}

//! In the order of a pickle.
template <typename Options>
auto option_fields(Options& options)
{
    auto& [search, weak, failed, rate, preamble, spur, impulse, echo, wander, doppler, follow,
           any_code, repeatable] = options;
    return std::tie(search, weak, failed, rate, preamble, spur, impulse, echo, wander, doppler,
                    follow, any_code, repeatable);
}

template <typename Progress>
auto progress_fields(Progress& progress)
{
    return std::tie(progress.statistics, progress.cursor, progress.frequency, progress.heard_at,
                    progress.swapped_iq, progress.troubled, progress.drifting, progress.noise);
}

//! An earlier release's pickle has fewer values, and the last fields then stay as they are.
template <typename... Fields>
void assign(std::tuple<Fields&...> fields, const py::tuple& values)
{
    size_t next = 0;
    const auto take = [&](auto& field) {
        if (next < values.size()) {
            field = values[next++].cast<std::decay_t<decltype(field)>>();
        }
    };
    std::apply([&](Fields&... each) { (take(each), ...); }, fields);
}

py::tuple receiver_state(SharedReceiver& shared)
{
    const PacketReceiver& settings = shared.settings();
    const ReceiverProgress progress =
        shared.with([](PacketReceiver& receiver) { return receiver.progress(); });
    return py::make_tuple<py::return_value_policy::copy>(
        settings.decoder(), settings.sps(), option_fields(settings.options()),
        progress_fields(progress), to_array(progress.held), shared.sample_rate);
}

std::unique_ptr<SharedReceiver> receiver_from_state(const py::tuple& state)
{
    ReceiverOptions options;
    assign(option_fields(options), state[2]);
    ReceiverProgress progress;
    assign(progress_fields(progress), state[3]);
    progress.held = to_vector<Sample>(state[4]);
    // Release 1.1.0 pickled no sample rate.
    const double sample_rate = state.size() > 5 ? state[5].cast<double>() : 1;
    auto shared = std::make_unique<SharedReceiver>(state[0].cast<const Decoder&>(),
                                                   state[1].cast<int>(), sample_rate, options);
    shared->with([&](PacketReceiver& receiver) { receiver.resume(progress); });
    return shared;
}

/*!
 * Gives the class and the block the same arguments. `make` takes the decoder, sps, the sample rate
 * and the options. Any `layout` goes after sps.
 */
template <typename Bound, typename Make, typename... Layout>
void bind_constructor(Bound& bound, Make make, bool keep_failed, const Layout&... layout)
{
    using namespace pybind11::literals;
    const ReceiverOptions usual;
    bound.def(
        py::init([make](const Decoder& decoder, int sps, double sample_rate,
                        std::optional<double> search, bool weak_signal, bool real_time, bool failed,
                        std::optional<double> real_time_rate, double preamble, double spur,
                        double impulse, int echo, double wander, double doppler, int follow,
                        bool any_code, bool repeatable) {
            ReceiverOptions options{ {},     weak_signal, failed,    {},     preamble,
                                     spur,   impulse,     echo,      wander, doppler,
                                     follow, any_code,    repeatable };
            options.set_rate(sample_rate, search, real_time);
            options.real_time_rate = real_time_rate ? real_time_rate : options.real_time_rate;
            return make(decoder, sps, sample_rate, options);
        }),
        "decoder"_a, "sps"_a = 4, layout..., "sample_rate"_a = 1.0, "search"_a = py::none(),
        "weak_signal"_a = usual.weak_signal, "real_time"_a = false, "keep_failed"_a = keep_failed,
        "real_time_rate"_a = py::none(), "preamble_threshold"_a = usual.preamble_threshold,
        "spur_threshold"_a = usual.spur_threshold, "impulse_threshold"_a = usual.impulse_threshold,
        "echo_span"_a = usual.echo_span, "phase_wander"_a = usual.phase_wander,
        "doppler"_a = usual.doppler, "follow_symbols"_a = usual.follow_symbols,
        "any_code"_a = usual.any_code, "repeatable"_a = usual.repeatable);
}

const std::string arguments_doc = R"(

decoder             is copied, and decodes the payloads
sps                 samples per symbol, 2 to 32
sample_rate         puts search and frequency_offset in hertz; at 1 they are in cycles per sample
search              the largest frequency offset; None is wherever a signal fits
weak_signal         expects the bursts of a transmitter with the same setting
real_time           sheds effort when it falls behind sample_rate, as it should on a radio
keep_failed         also gives the bursts that fail their CRC, for their soft values
real_time_rate      real_time with a rate of its own; prefer real_time
preamble_threshold  a preamble's correlation over that of noise, in power
spur_threshold      a frequency this far above the spectrum around it is removed; inf is never
impulse_threshold   a sample this far above the power around it is removed; inf is never
echo_span           symbols before and after the strongest ray that are equalised; 0 is none
phase_wander        the variance that a steady carrier's phase gains in a symbol
doppler             the fastest fading to follow, in cycles per symbol
follow_symbols      for so long after a burst, other frequencies are searched only if loud
any_code            also decodes other codes, with the decoder's algorithm and settings
repeatable          gives the same results however the input is cut; a packet may come later

)";

void bind_receiver_block(py::module_& module)
{
    using namespace pybind11::literals;
    const std::string doc = "Gives a PDU on port 'out' for each good burst." + arguments_doc +
                            "Port 'symbols' carries its symbols, and 'soft' its soft values.\n"
                            "Here a search of 0 is the same as None.";
    py::class_<burst_receiver, gr::block, gr::basic_block, burst_receiver::sptr> bound(
        module, "burst_receiver", doc.c_str());
    const auto make = [](const Decoder& decoder, int sps, double rate, ReceiverOptions options) {
        if (options.search == 0.0) {
            options.search.reset();
        }
        return burst_receiver::make(decoder, sps, rate, options);
    };
    bind_constructor(bound, make, true);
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
        "Finds bursts in samples and decodes them, with no flowgraph." + arguments_doc +
        "A copy or a pickle goes on from where the original is, even inside a burst.";
    py::class_<SharedReceiver> bound(module, "PacketReceiver", doc.c_str());
    const auto make = [](const Decoder& decoder, int sps, double rate,
                         const ReceiverOptions& options) {
        return std::make_unique<SharedReceiver>(decoder, sps, rate, options);
    };
    bind_constructor(bound, make, false, py::kw_only());
    bound
        .def("push", &push, "samples"_a,
             "Take any number of samples, and return the packets whose bursts they complete.")
        .def(
            "flush",
            [](SharedReceiver& shared) {
                return shared.packets_of([](PacketReceiver& receiver) { return receiver.flush(); });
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
