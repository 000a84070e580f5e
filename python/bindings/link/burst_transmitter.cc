// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/bindings.h"

#include <gnuradio/reedmuller/burst_transmitter.h>

namespace gr::reedmuller::python {
namespace {

/*!
 * A Python object with next(), accept(bytes) and rewind(). next() returns a list of tuples, as
 * PacketTransmitter.modulate takes them, and "more", "idle" or "ended".
 *
 * The block owns it, so it lives exactly as long as some flowgraph or variable has the block.
 */
class PythonSource : public PacketSource
{
public:
    explicit PythonSource(py::object source) : d_source(source.release()) {}
    PythonSource(const PythonSource&) = delete;
    PythonSource& operator=(const PythonSource&) = delete;

    ~PythonSource() override
    {
        const PyGILState_STATE state = PyGILState_Ensure();
        Py_DECREF(d_source.ptr());
        PyGILState_Release(state);
    }

    Outlook next(std::vector<Packet>& packets) override
    {
        using Fields = std::tuple<std::string, uint32_t, int, bool>;
        std::pair<std::vector<Fields>, std::string> given{ {}, "ended" };
        call([&] { given = d_source.attr("next")().cast<decltype(given)>(); });
        for (const auto& [payload, sequence, stream, last] : given.first) {
            packets.push_back({ { payload.begin(), payload.end() }, sequence, stream, last });
        }
        if (given.second == "more") {
            return Outlook::more;
        }
        return given.second == "idle" ? Outlook::idle : Outlook::ended;
    }

    void accept(const std::vector<uint8_t>& bytes) override
    {
        call([&] { d_source.attr("accept")(py::bytes(std::string(bytes.begin(), bytes.end()))); });
    }

    void rewind() override
    {
        call([&] { d_source.attr("rewind")(); });
    }

private:
    //! The source deals with the errors that it expects. Any other is printed.
    template <typename Step>
    void call(const Step& step)
    {
        const py::gil_scoped_acquire locked;
        try {
            step();
        } catch (py::error_already_set& error) {
            error.discard_as_unraisable("a transmitter's source of packets");
        } catch (const py::cast_error& error) {
            error.set_error();
            PyErr_WriteUnraisable(d_source.ptr());
        }
    }

    py::handle d_source;
};

constexpr const char* transmitter_block_doc = R"(Sends each PDU on port 'in' as a burst of samples.

code            protects the payload
sps             samples per symbol, 2 to 32
modulation      bpsk or qpsk
amplitude       the RMS level; peaks stay below 1.6 times that
gap             silent symbols after each burst
continuous      zeros flow while no PDU waits
length_tag_key  tags each burst with its samples; empty for no tag
weak_signal     a longer preamble and header and more pilots; the receiver needs it too

The second form is for file_transmitter: a block called name, which takes its packets from source
and makes its bursts with transmitter. It sends pause silent symbols when the source has to wait,
and lead_in symbols of filler before it goes on.)";

} // namespace

void bind_burst_transmitter(py::module_& module)
{
    using namespace pybind11::literals;
    const auto with_source = [](const py::object& source, const PacketTransmitter& transmitter,
                                int gap, bool continuous, const std::string& name, int pause,
                                int lead_in) {
        return burst_transmitter::make_with_source(std::make_shared<PythonSource>(source),
                                                   transmitter, gap, continuous, name, pause,
                                                   lead_in);
    };
    py::class_<burst_transmitter, gr::block, gr::basic_block, burst_transmitter::sptr>(
        module, "burst_transmitter", transmitter_block_doc)
        .def(py::init(&burst_transmitter::make), "code"_a, "sps"_a = 4, "modulation"_a = "bpsk",
             "amplitude"_a = 0.5, "gap"_a = 0, "continuous"_a = false,
             "length_tag_key"_a = "packet_len", "weak_signal"_a = false)
        .def(py::init(with_source), py::kw_only(), "source"_a, "transmitter"_a, "gap"_a,
             "continuous"_a, "name"_a, "pause"_a, "lead_in"_a)
        .def("packets", &burst_transmitter::packets, "Bursts begun.")
        .def("waiting", &burst_transmitter::waiting,
             "PDUs that have come, and have not yet been sent. Port 'sent' gives each that has.")
        .def("dropped", &burst_transmitter::dropped, "PDUs that could not be sent.");
}

} // namespace gr::reedmuller::python
