// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"
#include "common/refuse.h"
#include "link/format/frame_format.h"
#include "link/modem/symbol_reader.h"
#include "link/modem/value_reader.h"

#include <gnuradio/reedmuller/deframer.h>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gr::reedmuller {

/*
 * A frame passes three stages: its sync is found, its header is read, and its body is read. No
 * stage waits for an earlier frame, so a false sync hides nothing. Each takes all the frames of a
 * slice at once, which fills the decoders' vector lanes. Offsets here count bits, and a FrameReader
 * knows how those lie in the input's items.
 */
class Deframer::State
{
public:
    template <typename MakeReader>
    State(const Decoder& decoder, const MakeReader& reader_for)
        : d_format(decoder.code()),
          d_reader(reader_for(d_format)),
          d_sizes(d_reader->sizes()),
          d_header_decoder(link::header_code(), link::header_options(decoder)),
          d_body_decoder(decoder)
    {
    }

    std::mutex mutex;
    DeframerCounters counters;

    const link::FrameReader::Sizes& sizes() const { return d_sizes; }

    void set_decoder(const Decoder& decoder)
    {
        if (decoder.code() != d_format.code()) {
            refuse("a deframer keeps its code, ", d_format.code().name(),
                   "; make a new one for another");
        }
        d_body_decoder = decoder;
    }

    //! An item is so many `floats`.
    std::vector<DeframedPacket> push(const float* items, size_t floats, size_t count)
    {
        if (floats != d_sizes.given_floats) {
            refuse(floats == 1
                       ? "this deframer has a constellation, so it takes complex symbols"
                       : "this deframer takes soft values; give it a constellation for symbols");
        }
        std::vector<DeframedPacket> packets;
        for (size_t done = 0; done < count; done += slice) {
            const size_t taken = std::min(slice, count - done);
            d_reader->append(items + done * floats, taken, d_items);
            counters.values += taken;
            find_syncs();
            read_headers();
            close_frames(bits_given());
            read_bodies(packets);
            forget_the_past();
        }
        return packets;
    }

    void flush(std::vector<DeframedPacket>& packets)
    {
        for (; d_next_sync < d_syncs.size(); d_next_sync++) {
            count_bad_header(d_next_sync);
        }
        close_frames(UINT64_MAX);
        if (!d_closed.empty()) {
            d_items.resize((item_from(d_closed.back().end) - d_first_item) * d_sizes.kept_floats,
                           NAN);
        }
        read_bodies(packets);
        d_reader->restart();
        d_items.clear();
        d_syncs.clear();
        d_next_sync = 0;
        d_stream_start = d_first_item = d_searched = counters.values;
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

    uint64_t bits_given() const { return counters.values * d_sizes.bits_per_item; }
    //! The first item that has no bit before `offset`.
    uint64_t item_from(uint64_t offset) const { return ceil_div(offset, d_sizes.bits_per_item); }

    const float* kept(uint64_t item) const
    {
        return d_items.data() + (item - d_first_item) * d_sizes.kept_floats;
    }

    const float* as_sent(const link::Sync& sync, size_t bits)
    {
        d_as_sent.resize(bits);
        d_reader->read(kept(item_from(sync.offset)), sync, bits, d_as_sent.data());
        return d_as_sent.data();
    }

    void find_syncs()
    {
        const size_t count = counters.values - d_searched;
        d_reader->find(kept(d_searched), count, d_searched, d_syncs);
        d_searched += count - std::min(count, d_sizes.sync_items - 1);
    }

    void read_headers()
    {
        const Code& code = link::header_code();
        std::vector<size_t> read;
        d_soft.clear();
        for (; d_next_sync < d_syncs.size(); d_next_sync++) {
            const link::Sync& sync = d_syncs[d_next_sync];
            if (sync.offset + d_format.body_start() > bits_given()) {
                break;
            }
            // One value off, another QPSK lock has half of a frame's bits right. A strong code
            // would deliver that too.
            if (has_stronger_neighbour(d_next_sync, 1)) {
                continue;
            }
            read.push_back(d_next_sync);
            d_soft.resize(d_soft.size() + code.n());
            d_format.header_soft(as_sent(sync, d_format.body_start()),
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
            const size_t start = d_soft.size();
            d_soft.resize(start + d_format.codewords(bytes) * code.n());
            d_format.body_soft(as_sent(sync, end - sync.offset), bytes, &d_soft[start]);
        }
        if (one < 0) {
            std::transform(d_soft.begin(), d_soft.end(), d_soft.begin(), std::negate());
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
                const uint64_t item = std::max(sync.offset / d_sizes.bits_per_item, d_stream_start);
                packets.push_back({ std::move(*payload), item, corrected });
                d_reader->describe(sync, packets.back());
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
            d_next_sync < d_syncs.size() ? item_from(d_syncs[d_next_sync].offset) : d_searched;
        const auto in_reach = std::find_if(d_syncs.begin(), d_syncs.end(), [&](const auto& sync) {
            return item_from(sync.offset + d_format.sync_bits()) >= unread;
        });
        d_next_sync -= in_reach - d_syncs.begin();
        d_syncs.erase(d_syncs.begin(), in_reach);

        const uint64_t needed = d_open.empty() ? unread : item_from(d_open.front().sync.offset);
        const size_t spent = (needed - d_first_item) * d_sizes.kept_floats;
        // Waiting until half are spent moves each value once, on average.
        if (2 * spent >= d_items.size()) {
            d_items.erase(d_items.begin(), d_items.begin() + static_cast<ptrdiff_t>(spent));
            d_first_item = needed;
        }
    }

    const link::FrameFormat d_format;
    const std::unique_ptr<link::FrameReader> d_reader;
    const link::FrameReader::Sizes d_sizes;
    Decoder d_header_decoder;
    Decoder d_body_decoder;

    //! The stream from its item d_first_item on.
    std::vector<float> d_items;
    uint64_t d_first_item = 0;
    uint64_t d_stream_start = 0;
    //! Every sync that starts before this item has been found.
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
    : d_state(std::make_unique<State>(decoder, [=](const link::FrameFormat& format) {
          return std::make_unique<link::ValueReader>(format.sync_bits(), bits_per_symbol == 2);
      }))
{
    if (bits_per_symbol != 1 && bits_per_symbol != 2) {
        refuse("bits_per_symbol must be 1 or 2, not ", bits_per_symbol,
               "; for more, give the deframer the symbols and their constellation");
    }
}

Deframer::Deframer(const Decoder& decoder,
                   const std::shared_ptr<digital::constellation>& constellation,
                   bool differential)
    : d_state(std::make_unique<State>(decoder, [&](const link::FrameFormat& format) {
          return std::make_unique<link::SymbolReader>(
              format.sync_word(),
              link::SymbolMap(link::StockConstellation(constellation), differential));
      }))
{
}

Deframer::~Deframer() = default;

size_t Deframer::bits_per_item() const { return d_state->sizes().bits_per_item; }

bool Deframer::takes_symbols() const { return d_state->sizes().given_floats == 2; }

std::vector<DeframedPacket> Deframer::push(const float* soft, size_t count)
{
    const std::lock_guard lock(d_state->mutex);
    return d_state->push(soft, 1, count);
}

std::vector<DeframedPacket> Deframer::push(const std::complex<float>* symbols, size_t count)
{
    const std::lock_guard lock(d_state->mutex);
    return d_state->push(reinterpret_cast<const float*>(symbols), 2, count);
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
