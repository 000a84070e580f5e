// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/radio_input.h"

#include "radio/resampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::reedmuller::radio {
namespace {

//! The backlog is limited in samples and in seconds.
constexpr double backlog_samples = 1 << 23;
constexpr double backlog_seconds = 10;
//! The most seconds of samples that a retuning may cost.
constexpr double longest_stale_seconds = 0.5;

} // namespace

RadioInput::RadioInput(Radio radio, const Link& link, Log log)
    : Session(std::move(radio), link, std::move(log))
{
}

std::optional<RadioInput::Piece> RadioInput::read(double seconds)
{
    Lock lock(d_mutex);
    wait(lock, seconds, [this] { return !d_pieces.empty() || closing(); });
    if (d_pieces.empty()) {
        return std::nullopt;
    }
    Piece piece = std::move(d_pieces.front());
    d_pieces.pop_front();
    if (std::exchange(d_backlog, d_backlog - piece.samples.size()) >= d_longest_backlog) {
        d_changed.notify_all();
    }
    return piece;
}

void RadioInput::discard_backlog()
{
    const Lock lock(d_mutex);
    d_pieces.clear();
    d_backlog = 0;
}

void RadioInput::prepare(const Tuning& tuning)
{
    Resampler::check(d_link.rate / tuning.true_rate());
    d_rate = tuning.rate();
    d_longest_backlog = static_cast<size_t>(std::min(backlog_samples, backlog_seconds * d_rate));
    d_piece_samples = std::clamp<size_t>(static_cast<size_t>(d_rate / 50), 1024, 1 << 16);
}

void RadioInput::stream(Device& device, size_t /*buffer_samples*/)
{
    mark_break();
    d_taken_at = now();
    while (!closing()) {
        if (apply_changes(device)) {
            const double unread = std::clamp(now() - d_taken_at, 0.0, longest_stale_seconds);
            d_stale = static_cast<size_t>(unread * d_rate);
            mark_break();
        }
        read_once(device);
    }
}

void RadioInput::read_once(Device& device)
{
    d_filling.samples.resize(d_piece_samples);
    const size_t room = d_piece_samples - d_filled;
    Transfer got =
        device.read(&d_filling.samples[d_filled], d_stale > 0 ? std::min(room, d_stale) : room);
    if (got.samples == 0) {
        hand_over();
        if (got.event == Transfer::Event::overflow) {
            note_overflow();
            d_expected_ns.reset();
            mark_break();
        }
        failed_call(got.error);
        return;
    }
    if (got.time_ns && device.profile().has_false_times) {
        got.time_ns = counted_time(*got.time_ns);
    }
    if (time_jumped(got)) {
        note_overflow();
        // These samples belong after the break.
        const auto first = d_filling.samples.begin() + static_cast<ptrdiff_t>(d_filled);
        link::Samples later(first, first + static_cast<ptrdiff_t>(got.samples));
        mark_break();
        d_filling.samples = std::move(later);
    }
    follow_clock(got.samples);
    if (d_stale > 0) {
        d_stale -= std::min(d_stale, got.samples);
        return;
    }
    if (d_filled == 0) {
        d_filling.time_ns = got.time_ns;
    }
    d_filled += got.samples;
    if (d_filled == d_piece_samples) {
        hand_over();
    }
}

bool RadioInput::time_jumped(const Transfer& got)
{
    // LimeSuite shows an overflow in no other way.
    const double sample_ns = 1e9 / d_rate;
    const bool jumped =
        got.time_ns && d_expected_ns && *got.time_ns - *d_expected_ns > 100 * sample_ns;
    d_expected_ns =
        got.time_ns ? std::optional(*got.time_ns + got.samples * sample_ns) : std::nullopt;
    return jumped;
}

long long RadioInput::counted_time(long long stamp_ns)
{
    // The samples that an overflow lost cannot be counted, so our own clock measures that gap.
    d_stamps_began = d_stamps_began.value_or(now() - 1e-9 * static_cast<double>(stamp_ns));
    return std::llround(d_expected_ns.value_or(1e9 * (now() - *d_stamps_began)));
}

void RadioInput::follow_clock(size_t samples)
{
    const double seconds = static_cast<double>(samples) / d_rate;
    // Counting a little fast allows for a slow crystal. No sample is read before it is taken.
    d_taken_at = std::min(now(), d_taken_at + (1 + clock_tolerance) * seconds);
    moved(seconds);
    // A sound card's shortfall may be another rate, which takes longer to be sure of.
    if (d_pace.shortfall() > (d_radio.sound ? 0.5 : 0)) {
        warn(in_full(d_name, " gives fewer than its ", d_rate,
                     " samples a second, so some are being lost; try a lower --rate"));
        note_overflow();
    }
}

void RadioInput::note_overflow()
{
    d_lapses++;
    d_taken_at = now();
    d_pace = {};
}

void RadioInput::hand_over()
{
    if (d_filled == 0) {
        return;
    }
    Piece next;
    next.frequency = d_filling.frequency;
    next.offset = d_filling.offset;
    d_filling.samples.resize(std::exchange(d_filled, 0));
    Lock lock(d_mutex);
    while (!wait(lock, 0.05, [this] { return d_backlog < d_longest_backlog || closing(); })) {
        excuse_wait();
    }
    d_backlog += d_filling.samples.size();
    d_pieces.push_back(std::exchange(d_filling, std::move(next)));
    lock.unlock();
    d_changed.notify_all();
}

void RadioInput::mark_break()
{
    hand_over();
    d_filling.after_break = true;
    d_filling.frequency = present().frequency();
    d_filling.offset = present().offset();
}

} // namespace gr::reedmuller::radio
