// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/radio_output.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::reedmuller::radio {
namespace {

//! Zeros before a burst let the amplifier settle, and give the stream a head start.
constexpr double settling_seconds = 0.05;
//! Input that is this late has paused.
constexpr double pause_seconds = 0.02;
//! A burst whose rest is this late is given up.
constexpr double abandoned_seconds = 0.5;
//! Samples wait for the thread for at most this long, in pieces of a quarter of that.
constexpr double queued_seconds = 0.1;
constexpr double margin_seconds = 0.25;
//! A speaker may take this long to wake, and as long to play what its driver has passed on.
constexpr double speaker_seconds = 0.5;
//! libhackrf has four buffers beyond its driver's queue, and one more may be part full.
constexpr size_t margin_buffers = 6;
//! Eight times the deepest queue known, LimeSuite's, and five times that of macOS for sound.
constexpr size_t deepest_queue = size_t{ 1 } << 25;
constexpr size_t deepest_sound_queue = size_t{ 1 } << 18;
//! So many rounds of zeros in a row at the device's own pace show that its queue is full.
constexpr int paced_rounds = 3;
//! A device that is too slow for its rate has an underflow for each such time with no samples.
constexpr double dry_seconds = 0.1;
//! Pieces are resampled in steps that give about this many samples.
constexpr double step_samples = 1 << 14;

} // namespace

RadioOutput::RadioOutput(Radio radio, const Link& link, Log log)
    : Session(std::move(radio), link, std::move(log))
{
}

size_t RadioOutput::room(double seconds)
{
    const auto most = static_cast<size_t>(std::clamp(queued_seconds * d_link.rate, 256.0, 0x1p20));
    Lock lock(d_mutex);
    // Until the stream has started, samples are safer with their sender, which can resend them.
    const auto has_room = [&] { return started(lock) && d_queued + most / 4 <= most; };
    wait(lock, seconds, [&] { return has_room() || closing(); });
    return has_room() ? most / 4 : 0;
}

void RadioOutput::write(Piece piece)
{
    const Lock lock(d_mutex);
    d_queued += piece.samples.size();
    d_pieces.push_back(std::move(piece));
    d_changed.notify_all();
}

void RadioOutput::finish(bool thorough)
{
    const Lock lock(d_mutex);
    d_finishing = thorough ? Finishing::thoroughly : Finishing::quickly;
    d_sent |= !started(lock);
    d_changed.notify_all();
}

bool RadioOutput::wait_until_sent(double seconds)
{
    Lock lock(d_mutex);
    return wait(lock, seconds, [this] { return d_sent || closing(); });
}

void RadioOutput::prepare(const Tuning& tuning)
{
    d_rate = tuning.true_rate();
    d_resampler.emplace(d_rate / d_link.rate);
}

void RadioOutput::stream(Device& device, size_t buffer_samples)
{
    d_device = &device;
    d_buffer = buffer_samples;
    d_keeps_time = device.keeps_time();
    if (d_radio.sound) {
        send_zeros(samples_in(speaker_seconds));
    }
    while (!closing()) {
        excuse_wait();
        if (apply_changes(device)) {
            d_is_muted = false;
        }
        poll_driver();
        Finishing finishing = Finishing::no;
        if (const auto piece = next_piece(d_on_air ? 0.005 : 0.02, finishing)) {
            send_piece(*piece);
        } else if (finishing == Finishing::thoroughly &&
                   (d_on_air || d_ending != Ending::end_of_burst)) {
            flush_queue();
            break;
        } else if (d_on_air) {
            fill_pause(finishing != Finishing::no);
        } else if (finishing != Finishing::no && now() > d_signal_due + margin()) {
            break;
        }
    }
    const Lock lock(d_mutex);
    d_sent = true;
    d_changed.notify_all();
}

std::optional<RadioOutput::Piece> RadioOutput::next_piece(double seconds, Finishing& finishing)
{
    Lock lock(d_mutex);
    if (d_pieces.empty()) {
        d_starved = true;
        // The pace is now the sender's, and says nothing of the device.
        d_pace = {};
    }
    wait(lock, seconds, [this] { return !d_pieces.empty() || closing(); });
    finishing = d_finishing;
    if (d_pieces.empty()) {
        return std::nullopt;
    }
    Piece piece = std::move(d_pieces.front());
    d_pieces.pop_front();
    d_queued -= piece.samples.size();
    d_changed.notify_all();
    return piece;
}

void RadioOutput::send_piece(const Piece& piece)
{
    if (piece.frequency) {
        hop(*piece.frequency);
    }
    if (d_is_muted) {
        return;
    }
    const bool was_given_up = d_ending == Ending::inside_burst && !d_on_air;
    if (was_given_up || (inside_signal() && !piece.time_ns && d_zeros_since > 0)) {
        d_timed_underflows++;
    }
    if (piece.time_ns || !inside_signal()) {
        begin_burst(piece);
    }
    const auto step = static_cast<size_t>(std::max(1.0, step_samples * d_link.rate / d_rate));
    bool may_run_dry = inside_signal() && d_zeros_since == 0;
    for (size_t first = 0; first < piece.samples.size() && !closing(); first += step) {
        const size_t count = std::min(step, piece.samples.size() - first);
        d_resampler->push(&piece.samples[first], count, d_converted);
        d_timed_underflows += static_cast<uint64_t>(may_run_dry && lead() < -1e-3);
        may_run_dry = true;
        // The driver's flag needs samples to go with, so the last step waits for it.
        if (piece.ending != Ending::end_of_burst || first + count < piece.samples.size()) {
            send_converted(false);
        }
    }
    d_ending = piece.ending;
    d_starved = false;
    d_zeros_since = 0;
    if (piece.ending == Ending::end_of_burst) {
        flush_filter(true);
        // Another driver may have ignored the flag, and then needs zeros.
        d_on_air = !d_keeps_time;
    }
    d_signal_due = d_due;
    d_piece_sent_at = now();
    d_lapses = std::max(d_timed_underflows, d_reported_underflows);
}

void RadioOutput::hop(double frequency)
{
    if (frequency == present().frequency()) {
        d_is_muted = false;
        return;
    }
    while (d_on_air && !closing()) {
        fill_pause(true);
        wait_until(now() + 0.005);
    }
    wait_until(d_signal_due + margin());
    d_ending = Ending::end_of_burst;
    d_starved = true;
    d_is_muted = closing() || !retune(*d_device, frequency);
}

void RadioOutput::begin_burst(const Piece& piece)
{
    if (piece.time_ns && d_keeps_time) {
        go_off_air();
        d_held_until = now() + 1e-9 * static_cast<double>(*piece.time_ns - d_device->time_ns());
        d_due = std::max(d_due, d_held_until);
    } else if (d_starved && lead() < pause_seconds) {
        send_zeros(samples_in(settling_seconds));
        // The driver has been out of samples, which did no harm.
        if (const Transfer::Event event = d_device->next_event();
            event != Transfer::Event::underflow) {
            note_event(event);
        }
    }
    if (piece.time_ns && !d_keeps_time) {
        warn(d_name + " has no clock, so bursts with a tx_time are sent at once");
    }
    d_time_ns = piece.time_ns;
}

bool RadioOutput::pause_may_be_filled() const
{
    const double silent = now() - d_piece_sent_at;
    switch (d_ending) {
    case Ending::inside_burst:
        return d_zeros_since > 0 || (lead() < 0 && silent > abandoned_seconds);
    case Ending::unknown:
        return d_zeros_since > 0 || (lead() < seconds(d_buffer) && silent > pause_seconds);
    default:
        return silent > pause_seconds || lead() < pause_seconds + seconds(d_buffer);
    }
}

void RadioOutput::fill_pause(bool finishing)
{
    if (!finishing && !pause_may_be_filled()) {
        return;
    }
    if (d_keeps_time && (finishing || !inside_signal())) {
        go_off_air();
        return;
    }
    if (d_zeros_since == 0) {
        flush_filter(false);
        d_signal_due = d_due;
        send_zeros(d_buffer);
    }
    send_zeros(samples_in(std::max(0.0, settling_seconds + 2 * seconds(d_buffer) - lead())));
    if (now() > d_signal_due + margin()) {
        go_off_air();
    }
}

void RadioOutput::flush_queue()
{
    flush_filter(false);
    const double round = margin() / 2;
    int paced = 0;
    for (int rounds = 1; !closing(); rounds++) {
        const double lead_before = std::max(0.0, lead());
        send_zeros(samples_in(round));
        paced = lead() - lead_before < round / 2 ? paced + 1 : 0;
        const bool is_through = paced >= paced_rounds && rounds * round >= d_most_ahead + margin();
        if (is_through || (d_is_file && rounds * round >= margin())) {
            break;
        }
    }
    go_off_air();
    wait_until(d_signal_due);
}

void RadioOutput::wait_until(double time)
{
    Lock lock(d_mutex);
    while (now() < time && !d_is_file &&
           !wait(lock, std::min(0.02, time - now()), [this] { return closing(); })) {
        excuse_wait();
    }
}

void RadioOutput::flush_filter(bool ends_burst)
{
    d_resampler->flush(d_converted);
    if (ends_burst && d_converted.empty()) {
        d_converted.emplace_back();
    }
    send_converted(ends_burst);
}

void RadioOutput::go_off_air()
{
    if (d_on_air) {
        flush_filter(true);
        d_on_air = false;
    }
}

void RadioOutput::send_converted(bool ends_burst)
{
    d_mixer.shift(d_converted.data(), d_converted.size(), -present().offset() / d_rate);
    if (limit(d_converted)) {
        warn("peaks beyond full scale are being clipped; lower the --amplitude");
    }
    send(d_converted.data(), d_converted.size(), ends_burst);
    d_converted.clear();
}

void RadioOutput::send_zeros(size_t count)
{
    for (size_t first = 0; first < count; first += d_zeros.size()) {
        send(d_zeros.data(), std::min(d_zeros.size(), count - first), false);
    }
    d_zeros_since += count;
}

void RadioOutput::send(const Sample* samples, size_t count, bool ends_burst)
{
    const bool is_signal = samples != d_zeros.data();
    excuse_wait();
    for (double began = now(); count > 0 && !closing();) {
        const Transfer done = d_device->write(samples, count, d_time_ns, ends_burst);
        if (done.samples == 0) {
            note_event(done.event);
            if (now() < d_held_until) {
                excuse_wait();
            }
            failed_call(done.error);
            continue;
        }
        samples += done.samples;
        count -= done.samples;
        d_time_ns.reset();
        d_on_air = true;
        follow_clock(done.samples, began, is_signal);
        began = now();
    }
}

void RadioOutput::follow_clock(size_t samples, double began, bool is_signal)
{
    const double time = now(), taken = seconds(samples);
    if (is_signal && d_due > began) {
        d_dry = std::max(0.0, d_dry + std::max(0.0, time - d_due) - clock_tolerance * taken);
        if (d_dry > dry_seconds) {
            d_timed_underflows++;
            d_dry = 0;
        }
    }
    d_due = std::max(d_due, time) + taken;
    d_most_ahead = std::max(d_most_ahead, d_due - std::max(time, d_held_until));
    moved(taken);

    const double left = (1 + clock_tolerance) * (time - std::exchange(d_held_at, time));
    d_held = std::max(0.0, d_held - left) + taken;
    d_is_file |= d_radio.sound && d_held > seconds(deepest_sound_queue);
    if (!d_radio.sound && d_held > seconds(deepest_queue)) {
        throw Unsupported(d_name + " takes samples faster than it can send them, so it is "
                                   "throwing them away; check its cable");
    }
}

void RadioOutput::note_event(Transfer::Event event)
{
    if (event == Transfer::Event::underflow && d_on_air) {
        d_lapses = std::max(d_timed_underflows, ++d_reported_underflows);
    } else if (event == Transfer::Event::too_late) {
        warn("a burst came after its tx_time");
        // LimeSuite would refuse the same time for ever.
        d_time_ns.reset();
    }
}

void RadioOutput::poll_driver()
{
    if (now() - d_polled_at > 0.05) {
        d_polled_at = now();
        note_event(d_device->next_event());
    }
}

double RadioOutput::margin() const
{
    return std::max(d_radio.sound ? speaker_seconds : margin_seconds,
                    seconds(margin_buffers * d_buffer));
}

bool RadioOutput::inside_signal() const
{
    return d_on_air && (d_ending == Ending::inside_burst || d_ending == Ending::unknown);
}

} // namespace gr::reedmuller::radio
