// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/session.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <thread>
#include <utility>

namespace gr::reedmuller::radio {
namespace {

//! A device that moves samples at under this share of its rate uses up its patience.
constexpr double least_share = 0.25;
//! The longest that a caller waits for the device's answer to a change.
constexpr double answer_seconds = 2;

} // namespace

double now()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

Session::Session(Radio radio, const Link& link, Log log)
    : d_radio(std::move(radio)),
      d_name(name_of(d_radio)),
      d_link(link),
      d_log(std::move(log)),
      d_patience_left(d_radio.patience),
      d_deadline(now() + std::max(d_radio.patience, profile_for(d_radio).opening_seconds))
{
}

void Session::begin(std::unique_ptr<Claim> claim)
{
    std::thread([self = shared_from_this(), claim = std::move(claim)]() mutable {
        self->run(*claim);
        claim.reset();
        const Lock lock(self->d_mutex);
        self->d_ended = true;
        self->d_changed.notify_all();
    }).detach();
}

void Session::close(double seconds)
{
    Lock lock(d_mutex);
    d_closing = true;
    d_changed.notify_all();
    wait(lock, seconds, [this] { return d_ended; });
}

std::optional<std::string> Session::failure()
{
    const Lock lock(d_mutex);
    if (!d_ended && now() > d_deadline) {
        fail(lock, started(lock) ? silence() : cannot_go_on(lock, "the driver does not answer"));
    }
    return d_failure;
}

std::string Session::silence() const
{
    const char* moved = d_link.direction == Direction::receive ? " has given" : " has taken";
    if (now() - d_waiting_since < d_radio.patience / 2) {
        return d_name + moved + " samples at under a quarter of its rate; check its cable";
    }
    return in_full(d_name, moved, " no samples for ", d_radio.patience, " s (", d_last_error.load(),
                   ")");
}

std::optional<Tuning> Session::tuning() const
{
    const Lock lock(d_mutex);
    return started(lock) ? std::optional(d_tuning) : std::nullopt;
}

Radio Session::settings() const
{
    const Lock lock(d_mutex);
    Radio radio = d_radio;
    if (started(lock)) {
        radio.frequency = d_tuning.frequency();
        radio.gain = d_tuning.gain();
    }
    if (d_new_frequency) {
        radio.frequency = d_new_frequency->value;
    }
    if (d_new_gain) {
        radio.gain = d_new_gain->value;
    }
    return radio;
}

void Session::ask(Pending& pending, double value)
{
    Lock lock(d_mutex);
    const Pending request = pending = std::make_shared<Request>(Request{ value, started(lock) });
    d_changed.notify_all();
    if (request->is_awaited) {
        wait(lock, answer_seconds,
             [&] { return request->is_answered || request != pending || closing(); });
        request->is_awaited = false;
    }
    if (request->refusal) {
        throw Unsupported(*request->refusal);
    }
}

bool Session::apply_changes(Device& device)
{
    answer(device, d_new_gain, &Tuning::set_gain);
    return answer(device, d_new_frequency, &Tuning::retune);
}

bool Session::answer(Device& device, Pending& pending, Change change)
{
    Lock lock(d_mutex);
    const Pending request = pending;
    if (!request) {
        return false;
    }
    lock.unlock();
    const auto refusal = make(device, change, request->value);
    lock.lock();
    request->is_answered = true;
    request->refusal = refusal;
    if (pending == request) {
        pending.reset();
    }
    const bool is_awaited = request->is_awaited;
    lock.unlock();
    d_changed.notify_all();
    if (refusal && !is_awaited) {
        warn(*refusal);
    }
    return !refusal;
}

bool Session::retune(Device& device, double frequency)
{
    const auto refusal = make(device, &Tuning::retune, frequency);
    if (refusal) {
        warn(*refusal + "; nothing is sent for that frequency");
    }
    return !refusal;
}

std::optional<std::string> Session::make(Device& device, Change change, double value)
{
    std::optional<std::string> refusal;
    Tuning changed = d_tuning;
    try {
        (changed.*change)(device, value);
    } catch (const Unsupported& error) {
        refusal = error.what();
    }
    // Some radios pause while they settle.
    d_pace = {};
    excuse_wait();
    const Lock lock(d_mutex);
    d_tuning = changed;
    return refusal;
}

void Session::excuse_wait()
{
    d_waiting_since = now();
    d_deadline = d_waiting_since + d_patience_left;
}

void Session::moved(double seconds)
{
    const double time = now();
    d_patience_left = std::min(d_radio.patience, d_deadline - time + seconds / least_share);
    excuse_wait();
    d_pace.pass(seconds, time);
    // A radio that is steadily slow has a slow link, and only loses samples.
    if (const auto share = d_radio.sound ? d_pace.steady_share() : std::nullopt) {
        throw Unsupported(
            in_full(d_name, " runs at about ", 100 * std::round(*share * d_tuning.rate() / 100),
                    " samples/s and not ", d_tuning.rate(), "; give its true rate with --rate"));
    }
}

void Session::failed_call(const char* error)
{
    if (error) {
        d_last_error = error;
    }
    Lock lock(d_mutex);
    wait(lock, 0.002, [this] { return closing(); });
}

void Session::warn(const std::string& text)
{
    const Lock lock(d_mutex);
    // A sender that hops may have a new refusal for each burst.
    constexpr size_t most_warnings = 100;
    if (!closing() && d_warnings.size() < most_warnings &&
        std::find(d_warnings.begin(), d_warnings.end(), text) == d_warnings.end()) {
        d_log.warning(text);
        d_warnings.push_back(text);
    }
}

std::vector<std::string> Session::warnings() const
{
    const Lock lock(d_mutex);
    return d_warnings;
}

void Session::run(Claim& claim)
{
    std::unique_ptr<Device> device;
    try {
        auto turn = claim.take_turn();
        device = (d_radio.sound ? open_sound_card : open_soapy_device)(d_radio, d_link.direction);
        enter(Stage::setting_up);
        if (!closing()) {
            // Other threads read the tuning only once the stage is `streaming`.
            d_tuning = Tuning::set_up(*device, d_radio, d_link, claim,
                                      [this](const std::string& text) { warn(text); });
            prepare(d_tuning);
            enter(Stage::starting);
        }
        if (!closing()) {
            const size_t buffer_samples = std::max<size_t>(1, device->start());
            turn.unlock();
            enter(Stage::streaming);
            stream(*device, buffer_samples);
        }
    } catch (const Unsupported& error) {
        fail(Lock(d_mutex), error.what());
    } catch (const std::exception& error) {
        const Lock lock(d_mutex);
        fail(lock, cannot_go_on(lock, on_one_line(error.what())));
    } catch (...) {
        const Lock lock(d_mutex);
        fail(lock, cannot_go_on(lock, "the driver threw something unknown"));
    }
    const auto turn = claim.take_turn();
    device.reset();
}

void Session::enter(Stage stage)
{
    const Lock lock(d_mutex);
    d_stage = stage;
    excuse_wait();
    d_changed.notify_all();
}

std::string Session::cannot_go_on(const Lock& /*lock*/, const std::string& cause) const
{
    constexpr std::array verbs = { "open", "set up", "start", "go on with" };
    return std::string("cannot ") + verbs[static_cast<size_t>(d_stage)] + " " + d_name + ": " +
           cause;
}

void Session::fail(const Lock& /*lock*/, const std::string& cause)
{
    if (!closing()) {
        d_failure = cause;
        d_closing = true;
        d_log.error(cause);
        d_changed.notify_all();
    }
}

} // namespace gr::reedmuller::radio
