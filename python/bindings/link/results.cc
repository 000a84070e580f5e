// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"
#include "link/bindings.h"

#include <gnuradio/reedmuller/packet.h>
#include <gnuradio/reedmuller/packet_statistics.h>
#include <pmt/pmt.h>

#include <map>

namespace gr::reedmuller::python {
namespace {

template <typename T>
py::object to_python(const T& value)
{
    return py::cast(value);
}

template <typename T>
py::object to_python(const std::vector<T>& values)
{
    return to_array(values);
}

py::object to_python(const std::vector<uint8_t>& bytes)
{
    return py::bytes(std::string(bytes.begin(), bytes.end()));
}

template <typename T>
void from_python(const py::object& given, T& value)
{
    value = given.cast<T>();
}

template <typename T>
void from_python(const py::object& given, std::vector<T>& values)
{
    values = to_vector<T>(given);
}

void from_python(const py::object& given, std::vector<uint8_t>& bytes)
{
    const auto text = given.cast<std::string>();
    bytes.assign(text.begin(), text.end());
}

//! Gives a result its attributes, and pickles them by name. `fields` calls its argument on each.
template <typename Result, typename Fields>
void bind_fields(py::class_<Result>& bound, const Fields& fields)
{
    fields([&](const char* name, auto member, const char* doc) {
        bound.def_property_readonly(
            name, [member](const Result& result) { return to_python(result.*member); }, doc);
    });
    bound.def(py::pickle(
        [fields](const Result& result) {
            py::dict state;
            fields([&](const char* name, auto member, const char*) {
                state[name] = to_python(result.*member);
            });
            return state;
        },
        [fields](const py::dict& state) {
            Result result;
            fields([&](const char* name, auto member, const char*) {
                from_python(state[name], result.*member);
            });
            return result;
        }));
    bound.def("__reduce__", &reduce_to_state);
}

void bind_packet(py::module_& module)
{
    using P = ReceivedPacket;
    py::class_<P> bound(module, "ReceivedPacket", "A packet, and what was measured on it.");
    bind_fields(bound, [](const auto& field) {
        field("payload", &P::payload, "The user's bytes.");
        field("sequence", &P::sequence, "The packet's place in its stream.");
        field("stream", &P::stream, "Tells one file or sender from another.");
        field("last", &P::last, "No packet of this stream follows.");
        field("offset", &P::offset, "The sample at which the burst began.");
        field("snr_db", &P::snr_db, "Es/N0 on the known symbols; it levels off above about 25 dB.");
        field("frequency_offset", &P::frequency_offset, "In hertz, by the receiver's sample_rate.");
        field("corrected_bits", &P::corrected_bits, "Coded bits whose sign the decoder changed.");
        field("iterations", &P::iterations,
              "The most that any codeword took; members, for the ensemble.");
        field("symbols", &P::symbols,
              "The synchronised data symbols, scaled to unit signal power.");
        field("soft", &P::soft,
              "What any decoder is given first, codeword after codeword; positive is 1.");
        field("crc_ok", &P::crc_ok, "False only with keep_failed, and the payload is then empty.");
        field("swapped_iq", &P::swapped_iq, "The radio gave I for Q. Only QPSK can tell.");
        field("burst", &P::burst, "The packets, CRC failures and header failures before it.");
        field("m", &P::m, "The header named a code of length 2^m.");
        field("r", &P::r, "That code's highest degree.");
        field("systematic", &P::systematic, "That code is systematic.");
    });
}

//! The packet in a PDU from the burst receiver. Any of its measurements may be missing.
ReceivedPacket packet_in(const pmt::pmt_t& message)
{
    if (!message || !pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
        throw py::value_error("it must be a pair of metadata and a vector of bytes");
    }
    // One walk through the list costs much less than a dict_ref() for each key.
    std::map<std::string, pmt::pmt_t, std::less<>> fields;
    for (pmt::pmt_t rest = pmt::car(message); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (pmt::is_pair(entry) && pmt::is_symbol(pmt::car(entry))) {
            fields.emplace(pmt::symbol_to_string(pmt::car(entry)), pmt::cdr(entry));
        }
    }
    const auto field = [&](std::string_view key) {
        const auto found = fields.find(key);
        return found == fields.end() ? pmt::PMT_NIL : found->second;
    };
    const auto whole = [&](const char* key, long otherwise) {
        const pmt::pmt_t value = field(key);
        if (pmt::is_uint64(value)) {
            return static_cast<long>(pmt::to_uint64(value));
        }
        return pmt::is_integer(value) ? pmt::to_long(value) : otherwise;
    };
    const auto real = [&](const char* key) {
        const pmt::pmt_t value = field(key);
        return pmt::is_real(value) ? pmt::to_double(value) : 0;
    };
    const long sequence = whole("sequence", -1), stream = whole("stream", -1);
    if (sequence < 0 || sequence > Packet::max_sequence || stream < 0 ||
        stream > Packet::max_stream || pmt::length(pmt::cdr(message)) > Packet::max_payload) {
        throw py::value_error(
            "it is not a packet from the burst receiver, with a sequence and a stream");
    }
    ReceivedPacket packet;
    packet.payload = pmt::u8vector_elements(pmt::cdr(message));
    packet.sequence = sequence;
    packet.stream = static_cast<int>(stream);
    packet.last = field("last") == pmt::PMT_T;
    packet.offset = whole("offset", 0);
    packet.snr_db = real("snr_db");
    packet.frequency_offset = real("frequency_offset");
    packet.corrected_bits = static_cast<int>(whole("corrected_bits", 0));
    packet.iterations = static_cast<int>(whole("iterations", 0));
    packet.swapped_iq = field("swapped_iq") == pmt::PMT_T;
    packet.burst = whole("burst", 0);
    packet.m = static_cast<int>(whole("m", 0));
    packet.r = static_cast<int>(whole("r", 0));
    packet.systematic = field("systematic") == pmt::PMT_T;
    return packet;
}

void bind_statistics(py::module_& module)
{
    using S = LinkStatistics;
    py::class_<S> bound(module, "LinkStatistics",
                        "A receiver's counts, and what it saw before its first packet.");
    bind_fields(bound, [](const auto& field) {
        field("samples", &S::samples, "Samples taken in.");
        field("invalid_samples", &S::invalid_samples,
              "NaN, infinite or above 1e12 in size; each was taken as an erasure.");
        field("packets", &S::packets, "Bursts that passed their CRC.");
        field("crc_failures", &S::crc_failures, "Bursts with a good header that failed their CRC.");
        field("header_failures", &S::header_failures,
              "Clear preambles with no readable header after them.");
        field("truncated", &S::truncated, "Bursts cut short by the end of the input.");
        field("newer_format", &S::newer_format, "Bursts in a later version of the format.");
        field("wrong_code", &S::wrong_code, "Bursts sent with a code that it does not decode.");
        field("wrong_code_name", &S::wrong_code_name, "The code of the latest of those.");
        field("other_format", &S::other_format,
              "Bursts sent with the other setting of weak_signal.");
        field("shed_bursts", &S::shed_bursts, "Failed bursts that got no second try, to keep up.");
        field("shed_searches", &S::shed_searches,
              "Searches that left out part of the band, to keep up.");
        field("symbol_rate", &S::symbol_rate, "The receiver's own, in symbols per sample.");
        field("search", &S::search, "The largest offset that it searches, in cycles per sample.");
        field("level_db", &S::level_db,
              "The input's highest power less its DC; 0 is a magnitude of 1.");
        field("clipped_share", &S::clipped_share,
              "The highest share of values on the converter's limits.");
        field("seen_snr_db", &S::seen_snr_db,
              "The clearest signal's height above the noise, or None.");
        field("seen_frequency", &S::seen_frequency, "That signal's centre, in cycles per sample.");
        field("seen_symbol_rate", &S::seen_symbol_rate,
              "Its symbols per sample, or 0 if it showed none.");
        field("mean_snr_db", &S::mean_snr_db,
              "The mean Es/N0 of the packets and the CRC failures, or None.");
    });
    bound.def_property_readonly("cause", &S::cause,
                                R"(Why no packet has arrived, or "" once one has.

One of no_samples, wrong_code, other_format, newer_format, clipping, other_symbol_rate,
damaged, truncated, unknown_signal and no_energy.)");
    bound.def("diagnosis", &S::diagnosis, py::arg("sample_rate") = py::none(),
              "The cause as one sentence. sample_rate puts its figures in hertz and baud.");
}

} // namespace

void bind_results(py::module_& module)
{
    bind_packet(module);
    bind_statistics(module);
    module.def("packet_in", &packet_in, py::arg("pdu"), "The packet in a burst receiver's pdu.");
}

} // namespace gr::reedmuller::python
