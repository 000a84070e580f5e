// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"
#include "link/format/pulse.h"
#include "link/receiver/burst_decoder.h"
#include "link/receiver/effort_governor.h"
#include "link/receiver/power_watch.h"
#include "link/receiver/search/burst_finder.h"
#include "link/receiver/signal_survey.h"

#include <gnuradio/reedmuller/packet_receiver.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <deque>
#include <limits>
#include <variant>

namespace gr::reedmuller {
namespace {

using link::Sample;

//! Input is taken in pieces of this many samples, which bounds the buffer.
constexpr size_t piece_samples = 1 << 15;
/*!
 * Cleaning is poor where the input ends, so work waits for this many symbols more. The shortest
 * burst has 42 after its header, and so still comes out with no samples after it.
 */
constexpr size_t settling_symbols = 32;
//! The fewest symbols worth a search. With the above, less than any burst has after its preamble.
constexpr int64_t least_search = link::header_symbols;
//! A burst that lacks more symbols than this when the input ends is not tried.
constexpr size_t most_missing = 512;
//! A repeatable receiver works each time that this many more symbols have come.
constexpr size_t repeatable_symbols = 2048;
//! A packet may wait behind so many symbols of a burst that has broken off.
constexpr size_t unscouted_symbols = 2048;
//! So many bursts may break off within the length that the first one claimed.
constexpr size_t most_scouts = 3;
//! One burst in this many is checked for interference and echoes before it is decoded.
constexpr uint64_t probe_interval = 16;

void require_between(const char* name, double value, double low, double high)
{
    if (!(value >= low && value <= high)) {
        refuse(name, " must be from ", low, " to ", high, ", not ", value);
    }
}

const ReceiverOptions& checked(const ReceiverOptions& options)
{
    constexpr double never = std::numeric_limits<double>::infinity();
    const double rate = options.sample_rate;
    if (!std::isfinite(rate) || rate <= 0) {
        refuse("sample_rate must be above 0, not ", rate);
    }
    if (options.search && !(*options.search >= 0 && *options.search <= rate / 2)) {
        refuse("search must be from 0 to ", rate / 2,
               rate == 1 ? " cycles per sample, unless a sample_rate is given"
                         : " Hz, which is half the sample_rate",
               ", not ", *options.search);
    }
    if (options.real_time && rate == 1) {
        refuse("real_time needs the radio's sample_rate");
    }
    require_between("preamble_threshold", options.preamble_threshold, 8, 128);
    require_between("spur_threshold", options.spur_threshold, 4, never);
    require_between("impulse_threshold", options.impulse_threshold, 4, never);
    require_range("echo_span", options.echo_span, 0, link::Equaliser::max_span);
    require_between("phase_wander", options.phase_wander, 1e-9, 1e-2);
    require_between("doppler", options.doppler, 1e-5, 0.02);
    require_range("follow_symbols", options.follow_symbols, 0, std::numeric_limits<int>::max());
    return options;
}

} // namespace

/*!
 * The receiver's stages, and the state machine that drives them:
 *
 *     Searching -> AwaitingHeader -> AwaitingBody
 *
 * A search may give several sightings. When one is done with, or its header cannot be read, the
 * machine goes on to the next one's header, or else back to searching.
 *
 * A long burst may have broken off, and the next must not wait for its end. So while the machine
 * awaits a body, a second one scouts within it for clear preambles, and delivers their packets.
 */
class PacketReceiver::Pipeline
{
public:
    Pipeline(const Decoder& decoder, int samples_per_symbol, const ReceiverOptions& given)
        : sps(link::checked_sps(samples_per_symbol)),
          options(checked(given)),
          d_format(link::burst_format(options.weak_signal)),
          d_input(sps),
          d_cleaner(sps, options),
          d_finder(sps, options, d_cleaner),
          d_decoder(decoder, sps, options, d_cleaner)
    {
        if (options.real_time) {
            d_governor.emplace(options.sample_rate);
        }
        statistics.symbol_rate = 1.0 / sps;
        statistics.search = d_finder.range() / sps;
        restart();
    }

    //! The most samples that the next push() takes.
    size_t room() const
    {
        const size_t piece = repeatable_symbols * sps;
        return options.repeatable ? piece - statistics.samples % piece : piece_samples;
    }

    void push(const Sample* samples, size_t count, std::vector<ReceivedPacket>& packets)
    {
        const auto began = std::chrono::steady_clock::now();
        const bool works = !options.repeatable || count == room();
        statistics.invalid_samples += d_input.append(samples, count);
        statistics.samples += count;
        if (works) {
            advance(packets);
            scout(packets);
        }
        if (statistics.packets == 0) {
            d_survey.push(&*(d_input.held().end() - static_cast<ptrdiff_t>(count)), count,
                          statistics);
        }
        d_input.release_before(first_pending() - in_samples(link::Demodulator::lead + 2));
        if (d_governor) {
            const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
            d_governor->record(count, taken.count());
        }
    }

    void flush(std::vector<ReceivedPacket>& packets)
    {
        d_ended = true;
        advance(packets);
        d_survey.conclude(statistics);
        restart();
    }

    link::BodyDecoders& decoders() { return d_decoder.decoders; }

    ReceiverProgress progress() const
    {
        // A burst that is sighted but not yet read will be sighted again, unless it has broken off.
        const int64_t pending = first_pending() - (d_sightings.empty() ? 0 : sps);
        return { statistics,
                 d_input.held(),
                 d_scouted.empty() ? pending : std::max(pending, d_scouted.back().end),
                 d_frequency,
                 d_heard_at,
                 d_decoder.habits.swapped_iq,
                 d_decoder.habits.troubled,
                 d_decoder.habits.drifting,
                 d_decoder.habits.noise };
    }

    void resume(const ReceiverProgress& progress)
    {
        const auto end = static_cast<int64_t>(progress.statistics.samples);
        const int64_t first = end - static_cast<int64_t>(progress.held.size());
        if (first < 0 || progress.cursor < first - in_samples(d_format.body_start()) ||
            !std::isfinite(progress.frequency)) {
            refuse("that is not the progress of a receiver with these settings");
        }
        statistics = progress.statistics;
        restart();
        d_input.restart(first);
        d_input.append(progress.held.data(), progress.held.size());
        d_cursor = progress.cursor;
        d_frequency = progress.frequency;
        d_heard_at = progress.heard_at;
        d_decoder.habits = { progress.troubled, progress.swapped_iq, progress.drifting,
                             progress.noise };
    }

    const int sps;
    const ReceiverOptions options;
    LinkStatistics statistics;

private:
    //! No preamble is in sight. The search goes on at the cursor.
    struct Searching {
    };
    //! The first sighting waits for the samples of its header.
    struct AwaitingHeader {
    };
    //! The first sighting's header has been read, and it waits for the samples of its body.
    struct AwaitingBody {
        link::Header header;
        link::BurstLayout layout;
        link::PowerWatch power;
    };
    using State = std::variant<Searching, AwaitingHeader, AwaitingBody>;

    //! What a scouting machine has in place of d_cursor, d_sightings and d_state.
    struct Scout {
        int64_t cursor;
        std::deque<link::Sighting> sightings;
        State state;
    };
    //! The samples of a burst that a scout has read.
    struct Scouted {
        int64_t start;
        int64_t end;
    };

    void restart()
    {
        d_input.restart(static_cast<int64_t>(statistics.samples));
        // A recording may begin just inside a burst.
        d_cursor = d_input.end() - in_samples(8);
        d_ended = false;
        d_heard_at.reset();
        d_sightings.clear();
        d_state = Searching{};
        d_scouts.clear();
        d_scouted.clear();
    }

    int64_t in_samples(size_t symbols) const { return static_cast<int64_t>(symbols) * sps; }

    int64_t first_pending() const
    {
        return d_sightings.empty() ? d_cursor : static_cast<int64_t>(d_sightings.front().time);
    }

    //! Whether the input has the pulses of the first sighting's first `symbols`.
    bool holds(size_t symbols) const
    {
        return first_pending() + in_samples(symbols - 1 + link::pulse_reach) <= d_input.end();
    }

    bool behind() const { return d_governor && d_governor->behind(); }

    //! Does all that the buffered samples allow.
    void advance(std::vector<ReceivedPacket>& packets)
    {
        const auto step = [&](const auto& state) { return next_state(state, packets); };
        while (std::optional<State> next = std::visit(step, d_state)) {
            d_state = *next;
            d_scouts.resize(d_depth);
        }
    }

    //! Runs the next scout, if the machine awaits a long body.
    void scout(std::vector<ReceivedPacket>& packets)
    {
        auto* awaited = std::get_if<AwaitingBody>(&d_state);
        if (!awaited || awaited->layout.symbols() <= unscouted_symbols || d_depth == most_scouts ||
            behind()) {
            return;
        }
        // Scouting takes as long as all else, so it waits for a sign that the burst has broken off.
        if (d_depth == 0 && !awaited->power.has_seen_a_change(d_input)) {
            return;
        }
        if (d_scouts.size() == d_depth) {
            d_scouts.push_back({ first_pending() + in_samples(d_format.body_start()), {}, {} });
        }
        const auto trade_places = [this] {
            std::swap(d_cursor, d_scouts[d_depth].cursor);
            std::swap(d_sightings, d_scouts[d_depth].sightings);
            std::swap(d_state, d_scouts[d_depth].state);
        };
        if (d_depth == 0) {
            d_scouting_ends =
                first_pending() + in_samples(awaited->layout.symbols() - unscouted_symbols);
        }
        trade_places();
        d_depth++;
        advance(packets);
        scout(packets);
        d_depth--;
        trade_places();
    }

    State next_sighting() const
    {
        return d_sightings.empty() ? State(Searching{}) : State(AwaitingHeader{});
    }

    link::BurstFinder::Breadth breadth() const
    {
        using Breadth = link::BurstFinder::Breadth;
        if (d_depth > 0) {
            return Breadth::louder_parts;
        }
        if (behind()) {
            return Breadth::one_part;
        }
        if (!d_heard_at) {
            return Breadth::whole;
        }
        return d_cursor - *d_heard_at < in_samples(options.follow_symbols) ? Breadth::loud_parts
                                                                           : Breadth::unless_found;
    }

    //! Each of these does one step, or returns nothing if that needs more samples.
    std::optional<State> next_state(Searching /*state*/, std::vector<ReceivedPacket>& /*packets*/)
    {
        const size_t ahead = d_ended ? d_format.preamble / 2 : d_format.preamble + settling_symbols;
        const int64_t symbols = std::min((d_input.end() - d_cursor - in_samples(ahead)) / sps,
                                         static_cast<int64_t>(d_finder.most_symbols()));
        if (symbols < (d_ended ? 1 : least_search)) {
            return std::nullopt;
        }
        if (d_depth > 0 && (d_cursor > d_scouting_ends ||
                            symbols < static_cast<int64_t>(d_finder.most_symbols()))) {
            return std::nullopt;
        }
        const auto found = d_finder.search(d_input, d_cursor, symbols, d_frequency, breadth());
        statistics.shed_searches += static_cast<uint64_t>(behind() && !found.searched_all);
        d_sightings.assign(found.sightings.begin(), found.sightings.end());
        d_cursor += in_samples(symbols);
        return next_sighting();
    }

    std::optional<State> next_state(AwaitingHeader /*state*/,
                                    std::vector<ReceivedPacket>& /*packets*/)
    {
        if (!d_ended && !holds(d_format.body_start() + settling_symbols)) {
            return std::nullopt;
        }
        link::Sighting& sighting = d_sightings.front();
        const bool clear = d_finder.is_clear(sighting);
        if (skip_if_scouted()) {
            return next_sighting();
        }
        if (d_depth > 0 && !clear) {
            d_sightings.pop_front();
            return next_sighting();
        }
        const auto header = d_decoder.read_header(d_input, sighting, !behind());
        const auto layout = header ? d_decoder.layout_of(*header) : std::nullopt;
        // Noise that passes a header's check seldom names our own code too.
        if (layout && (clear || header->names(decoders().own().code()))) {
            d_frequency = sighting.frequency;
            d_heard_at = first_pending();
            return AwaitingBody{ *header, *layout, { first_pending(), sps } };
        }
        if (d_depth > 0) {
            // The first machine counts it, if it comes this way.
            d_sightings.pop_front();
        } else if (header && clear) {
            count_foreign(*header);
            resume_after(d_format.preamble + link::header_symbols);
        } else {
            // After a faint sighting, a header that is not ours is most likely noise.
            if (clear) {
                (holds(d_format.body_start()) ? statistics.header_failures
                                              : statistics.truncated)++;
                statistics.shed_bursts += static_cast<uint64_t>(behind());
            }
            d_sightings.pop_front();
        }
        return next_sighting();
    }

    bool skip_if_scouted()
    {
        const int64_t time = first_pending();
        const auto scouted =
            std::find_if(d_scouted.begin(), d_scouted.end(), [&](const Scouted& burst) {
                return std::abs(burst.start - time) < in_samples(d_format.preamble / 2);
            });
        if (scouted == d_scouted.end()) {
            return false;
        }
        d_sightings.pop_front();
        resume_at(scouted->end);
        return true;
    }

    void count_foreign(const link::Header& header)
    {
        if (header.version > Packet::weak_format_version) {
            statistics.newer_format++;
        } else if (header.version != d_format.version) {
            statistics.other_format++;
        } else if (!decoders().find(header)) {
            statistics.wrong_code++;
            statistics.wrong_code_name = header.code_name();
        } else {
            statistics.header_failures++;
        }
    }

    std::optional<State> next_state(const AwaitingBody& state, std::vector<ReceivedPacket>& packets)
    {
        const link::BurstLayout& layout = state.layout;
        const size_t symbols = layout.symbols();
        if (!d_ended && !holds(symbols + layout.guard_symbols() - 1)) {
            return std::nullopt;
        }
        // A new decoder may not suit the code of a header that has been read.
        if (!d_decoder.layout_of(state.header)) {
            count_foreign(state.header);
            resume_after(d_format.body_start());
            return next_sighting();
        }
        if (symbols > most_missing && !holds(symbols - most_missing)) {
            statistics.truncated++;
            resume_after(d_format.body_start());
            return next_sighting();
        }
        // Mild trouble lets the plain method pass, and would otherwise never be looked for.
        const uint64_t bodies = statistics.packets + statistics.crc_failures;
        d_decoder.habits.troubled |= !behind() && bodies % probe_interval == 0;
        auto body = d_decoder.read_body(d_input, d_sightings.front(), state.header, !behind());
        body.packet.burst = bodies + statistics.header_failures;
        body.packet.frequency_offset *= options.sample_rate;
        count_body(body.packet, holds(symbols));
        if (body.packet.crc_ok || options.keep_failed) {
            packets.push_back(std::move(body.packet));
        }
        d_frequency += body.frequency_change;
        if (d_depth > 0) {
            d_scouted.push_back(
                { first_pending(), first_pending() + in_samples(body.symbols_spent) });
        }
        while (d_depth == 0 && !d_scouted.empty() && d_scouted.front().end < first_pending()) {
            d_scouted.pop_front();
        }
        resume_after(body.symbols_spent);
        return next_sighting();
    }

    void count_body(const ReceivedPacket& packet, bool whole)
    {
        statistics.shed_bursts += static_cast<uint64_t>(!packet.crc_ok && behind());
        if (!packet.crc_ok && !whole) {
            statistics.truncated++;
            return;
        }
        (packet.crc_ok ? statistics.packets : statistics.crc_failures)++;
        const double mean = statistics.mean_snr_db.value_or(0);
        const auto bodies = static_cast<double>(statistics.packets + statistics.crc_failures);
        statistics.mean_snr_db = mean + (packet.snr_db - mean) / bodies;
    }

    //! Leaves the first sighting, and skips that many of its symbols.
    void resume_after(size_t symbols) { resume_at(first_pending() + in_samples(symbols)); }

    void resume_at(int64_t time)
    {
        while (!d_sightings.empty() && first_pending() < time) {
            d_sightings.pop_front();
        }
        d_cursor = std::max(d_cursor, time);
    }

    link::BurstFormat d_format;
    link::InputBuffer d_input;
    link::Cleaner d_cleaner;
    link::BurstFinder d_finder;
    link::BurstDecoder d_decoder;
    link::SignalSurvey d_survey;
    std::optional<link::EffortGovernor> d_governor;

    //! The input sample at which the search goes on.
    int64_t d_cursor = 0;
    //! No more input will come, during flush().
    bool d_ended = false;
    //! The latest burst's frequency, in cycles per symbol, and the sample at which it began.
    double d_frequency = 0;
    std::optional<int64_t> d_heard_at;
    std::deque<link::Sighting> d_sightings;
    State d_state;

    //! Each scouts for the one before. While d_depth is above 0, one of them is being run.
    std::vector<Scout> d_scouts;
    size_t d_depth = 0;
    int64_t d_scouting_ends = 0;
    std::deque<Scouted> d_scouted;
};

PacketReceiver::PacketReceiver(const Decoder& decoder, int sps, const ReceiverOptions& options)
{
    link::require_nameable(decoder.code());
    d_pipeline = std::make_unique<Pipeline>(decoder, sps, options);
}

PacketReceiver::PacketReceiver(const PacketReceiver& other)
    : PacketReceiver(other.decoder(), other.sps(), other.options())
{
    resume(other.progress());
}

PacketReceiver& PacketReceiver::operator=(const PacketReceiver& other)
{
    PacketReceiver copy(other);
    d_pipeline.swap(copy.d_pipeline);
    return *this;
}

PacketReceiver::~PacketReceiver() = default;

std::vector<ReceivedPacket> PacketReceiver::push(const Sample* samples, size_t count)
{
    std::vector<ReceivedPacket> packets;
    for (size_t first = 0, size = 0; first < count; first += size) {
        size = std::min(d_pipeline->room(), count - first);
        d_pipeline->push(samples + first, size, packets);
    }
    return packets;
}

std::vector<ReceivedPacket> PacketReceiver::flush()
{
    std::vector<ReceivedPacket> packets;
    d_pipeline->flush(packets);
    return packets;
}

void PacketReceiver::set_decoder(const Decoder& decoder)
{
    d_pipeline->decoders().set_own(decoder);
}

const Decoder& PacketReceiver::decoder() const { return d_pipeline->decoders().own(); }

int PacketReceiver::sps() const { return d_pipeline->sps; }

const ReceiverOptions& PacketReceiver::options() const { return d_pipeline->options; }

const LinkStatistics& PacketReceiver::statistics() const { return d_pipeline->statistics; }

ReceiverProgress PacketReceiver::progress() const { return d_pipeline->progress(); }

void PacketReceiver::resume(const ReceiverProgress& progress) { d_pipeline->resume(progress); }

} // namespace gr::reedmuller
