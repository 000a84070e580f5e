// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"
#include "link/format/frame_format.h"
#include "link/modem/sync_search.h"

#include <gnuradio/reedmuller/deframer.h>

#include <algorithm>
#include <mutex>

namespace gr::reedmuller {

/*
 * A frame passes three stages: its sync is found, its header is read, and its body is read. No
 * stage waits for an earlier frame, so a false sync hides nothing. Each takes all the frames of a
 * slice at once, which fills the decoders' vector lanes.
 */
class Deframer::State
{
public:
    State(const Decoder& decoder, bool quadrature)
        : d_format(decoder.code()),
          d_search(d_format.sync_bits(), quadrature),
          d_header_decoder(link::header_code(), link::header_options(decoder)),
          d_body_decoder(decoder)
    {
    }

    std::mutex mutex;
    DeframerCounters counters;

    void set_decoder(const Decoder& decoder)
    {
        if (decoder.code() != d_format.code()) {
            refuse("a deframer keeps its code, ", d_format.code().name(),
                   "; make a new one for another");
        }
        d_body_decoder = decoder;
    }

    void push(const float* soft, size_t count, std::vector<DeframedPacket>& packets)
    {
        for (size_t done = 0; done < count; done += slice) {
            const size_t taken = std::min(slice, count - done);
            d_values.insert(d_values.end(), soft + done, soft + done + taken);
            counters.values += taken;
            find_syncs();
            read_headers();
            close_frames(counters.values);
            read_bodies(packets);
            forget_the_past();
        }
    }

    void flush(std::vector<DeframedPacket>& packets)
    {
        for (; d_next_sync < d_syncs.size(); d_next_sync++) {
            count_bad_header(d_next_sync);
        }
        close_frames(UINT64_MAX);
        if (!d_closed.empty()) {
            d_values.resize(d_closed.back().end - d_first_value);
        }
        read_bodies(packets);
        d_values.clear();
        d_syncs.clear();
        d_next_sync = 0;
        d_first_value = d_searched = counters.values;
    }

private:
    static constexpr size_t slice = 1 << 15;
    //! So many frames may overlap, and one more ends the oldest. That bounds how often a value is
    //! decoded, whatever lengths a run of headers claims.
    static constexpr size_t most_open_frames = 4;

    struct Frame {
        link::Sync sync;
        size_t payload_bytes;
        uint64_t end;
    };

    const float* values_from(uint64_t offset) const
    {
        return d_values.data() + (offset - d_first_value);
    }

    const float* as_sent(uint64_t offset, size_t count, const link::PhaseLock& lock)
    {
        d_as_sent.resize(count);
        lock.undo(values_from(offset), count, d_as_sent.data());
        return d_as_sent.data();
    }

    void find_syncs()
    {
        const size_t count = counters.values - d_searched;
        d_search.find(values_from(d_searched), count, d_searched, d_syncs);
        d_searched += count - std::min(count, d_format.sync_bits() - 1);
    }

    void read_headers()
    {
        const Code& code = link::header_code();
        std::vector<size_t> read;
        d_soft.clear();
        for (; d_next_sync < d_syncs.size(); d_next_sync++) {
            const link::Sync& sync = d_syncs[d_next_sync];
            if (sync.offset + d_format.body_start() > counters.values) {
                break;
            }
            // One value off, another QPSK lock has half of a frame's bits right. A strong code
            // would deliver that too.
            if (has_stronger_neighbour(d_next_sync, 1)) {
                continue;
            }
            read.push_back(d_next_sync);
            d_soft.resize(d_soft.size() + code.n());
            d_format.header_soft(as_sent(sync.offset, d_format.body_start(), sync.lock),
                                 &d_soft[d_soft.size() - code.n()]);
        }
        if (read.empty()) {
            return;
        }
        const link::Bits headers = d_header_decoder.decode(d_soft);
        for (size_t i = 0; i < read.size(); i++) {
            if (const auto bytes = d_format.payload_bytes_in(&headers[i * code.k()])) {
                open_frame(d_syncs[read[i]], *bytes);
            } else {
                count_bad_header(read[i]);
            }
        }
    }

    //! Of two equal ones, the earlier counts as the stronger.
    bool has_stronger_neighbour(size_t index, size_t reach) const
    {
        const link::Sync& sync = d_syncs[index];
        for (size_t i = index; i-- > 0 && d_syncs[i].offset + reach >= sync.offset;) {
            if (d_syncs[i].score >= sync.score) {
                return true;
            }
        }
        for (size_t i = index; i < d_syncs.size() && d_syncs[i].offset <= sync.offset + reach;
             i++) {
            if (d_syncs[i].score > sync.score) {
                return true;
            }
        }
        return false;
    }

    //! A sync word partly fits a little to each side of its place. Such echoes are not counted.
    void count_bad_header(size_t index)
    {
        if (!has_stronger_neighbour(index, d_format.sync_bits() - 1)) {
            counters.syncs++;
            counters.bad_headers++;
        }
    }

    void open_frame(const link::Sync& sync, size_t payload_bytes)
    {
        counters.syncs++;
        close_frames(sync.offset + d_format.body_start());
        if (d_open.size() == most_open_frames) {
            d_open.erase(d_open.begin());
            counters.bad_crcs++;
        }
        d_open.push_back({ sync, payload_bytes, sync.offset + d_format.frame_bits(payload_bytes) });
    }

    //! Hands on the frames that have ended by `offset`, in the order of their ends.
    void close_frames(uint64_t offset)
    {
        const auto ended = std::stable_partition(
            d_open.begin(), d_open.end(), [&](const Frame& frame) { return frame.end > offset; });
        std::stable_sort(ended, d_open.end(),
                         [](const Frame& a, const Frame& b) { return a.end < b.end; });
        d_closed.insert(d_closed.end(), ended, d_open.end());
        d_open.erase(ended, d_open.end());
    }

    void read_bodies(std::vector<DeframedPacket>& packets)
    {
        if (d_closed.empty()) {
            return;
        }
        const Code& code = d_format.code();
        const float one = d_body_decoder.options().positive_bit == 1 ? 1 : -1;
        d_soft.clear();
        for (const auto& [sync, bytes, end] : d_closed) {
            const link::PhaseLock lock{ sync.lock.swapped, one * sync.lock.first_sign,
                                        one * sync.lock.second_sign };
            const size_t start = d_soft.size();
            d_soft.resize(start + d_format.codewords(bytes) * code.n());
            d_format.body_soft(as_sent(sync.offset, end - sync.offset, lock), bytes,
                               &d_soft[start]);
        }
        const link::Bits messages = d_body_decoder.decode(d_soft);
        const link::Bits coded = code.encode(messages);

        size_t word = 0;
        for (const auto& [sync, bytes, end] : d_closed) {
            const size_t next_word = word + d_format.codewords(bytes);
            if (auto payload = link::FrameFormat::payload_in(&messages[word * code.k()], bytes)) {
                int corrected = 0;
                for (size_t i = word * code.n(), stop = next_word * code.n(); i < stop; i++) {
                    const float sign = one * (2 * static_cast<float>(coded[i]) - 1);
                    corrected += static_cast<int>(sign * d_soft[i] < 0);
                }
                packets.push_back({ std::move(*payload), sync.offset, corrected,
                                    sync.lock.first_sign < 0, sync.lock.swapped });
                counters.packets++;
                counters.corrected_bits += corrected;
            } else {
                counters.bad_crcs++;
            }
            word = next_word;
        }
        d_closed.clear();
    }

    void forget_the_past()
    {
        const uint64_t unread =
            d_next_sync < d_syncs.size() ? d_syncs[d_next_sync].offset : d_searched;
        const auto in_reach = std::find_if(d_syncs.begin(), d_syncs.end(), [&](const auto& sync) {
            return sync.offset + d_format.sync_bits() > unread;
        });
        d_next_sync -= in_reach - d_syncs.begin();
        d_syncs.erase(d_syncs.begin(), in_reach);

        const uint64_t needed = d_open.empty() ? unread : d_open.front().sync.offset;
        const size_t spent = needed - d_first_value;
        // Waiting until half are spent moves each value once, on average.
        if (2 * spent >= d_values.size()) {
            d_values.erase(d_values.begin(), d_values.begin() + static_cast<ptrdiff_t>(spent));
            d_first_value = needed;
        }
    }

    const link::FrameFormat d_format;
    link::SyncSearch d_search;
    Decoder d_header_decoder;
    Decoder d_body_decoder;

    //! The stream from the offset d_first_value on.
    std::vector<float> d_values;
    uint64_t d_first_value = 0;
    //! Every sync that starts before this offset has been found.
    uint64_t d_searched = 0;
    //! Those from d_next_sync on wait for their header. Earlier ones are kept to tell echoes by.
    std::vector<link::Sync> d_syncs;
    size_t d_next_sync = 0;
    //! Frames that wait for their last value, the oldest first, and frames that have it.
    std::vector<Frame> d_open;
    std::vector<Frame> d_closed;

    std::vector<float> d_as_sent;
    std::vector<float> d_soft;
};

Deframer::Deframer(const Decoder& decoder, int bits_per_symbol)
    : d_state(std::make_unique<State>(decoder, bits_per_symbol == 2))
{
    if (bits_per_symbol != 1 && bits_per_symbol != 2) {
        refuse("bits_per_symbol must be 1 or 2, not ", bits_per_symbol,
               "; for a larger constellation use 1, and let the modem find the true phase");
    }
}

Deframer::~Deframer() = default;

std::vector<DeframedPacket> Deframer::push(const float* soft, size_t count)
{
    const std::lock_guard lock(d_state->mutex);
    std::vector<DeframedPacket> packets;
    d_state->push(soft, count, packets);
    return packets;
}

std::vector<DeframedPacket> Deframer::flush()
{
    const std::lock_guard lock(d_state->mutex);
    std::vector<DeframedPacket> packets;
    d_state->flush(packets);
    return packets;
}

void Deframer::set_decoder(const Decoder& decoder)
{
    const std::lock_guard lock(d_state->mutex);
    d_state->set_decoder(decoder);
}

DeframerCounters Deframer::counters() const
{
    const std::lock_guard lock(d_state->mutex);
    return d_state->counters;
}

} // namespace gr::reedmuller
