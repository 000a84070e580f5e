// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/session.h"

#include <algorithm>
#include <array>
#include <sstream>
#include <thread>
#include <utility>

namespace gr::reedmuller::radio {
namespace {

std::string on_one_line(const std::string& text)
{
    std::istringstream words(text);
    std::string line;
    for (std::string word; words >> word;) {
        line += (line.empty() ? "" : " ") + word;
    }
    return line;
}

} // namespace

double now()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

Session::Session(Radio radio, const Link& link, Log log)
    : d_radio(std::move(radio)),
      d_link(link),
      d_log(std::move(log)),
      d_deadline(now() + std::max(d_radio.patience, d_radio.driver().opening_seconds))
{
}

void Session::begin()
{
    std::thread([self = shared_from_this()] { self->run(); }).detach();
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
        std::ostringstream silence;
        silence << d_radio.device << " has "
                << (d_link.direction == Direction::receive ? "given" : "taken")
                << " no samples for " << d_radio.patience << " s (" << d_last_error.load() << ")";
        fail(lock,
             started(lock) ? silence.str() : cannot_go_on(lock, "the driver does not answer"));
    }
    return d_failure;
}

std::optional<Tuning> Session::tuning() const
{
    const Lock lock(d_mutex);
    return started(lock) ? std::optional(d_tuning) : std::nullopt;
}

void Session::set_frequency(double frequency)
{
    const Lock lock(d_mutex);
    if (started(lock)) {
        d_tuning.centre(frequency);
    }
    d_new_frequency = frequency;
}

void Session::set_gain(double gain)
{
    const Lock lock(d_mutex);
    if (started(lock)) {
        d_tuning.check_gain(gain);
    }
    d_new_gain = gain;
}

std::optional<double> Session::apply_changes(Device& device)
{
    Lock lock(d_mutex);
    const auto frequency = std::exchange(d_new_frequency, std::nullopt);
    const auto gain = std::exchange(d_new_gain, std::nullopt);
    lock.unlock();
    // What was asked for while the device was opening has not been checked yet.
    if (gain) {
        d_tuning.check_gain(*gain);
        device.set_gain(*gain);
    }
    if (frequency) {
        device.set_frequency(d_tuning.centre(*frequency));
    }
    return frequency;
}

void Session::progress() { d_deadline = now() + d_radio.patience; }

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
    if (closing()) {
        return;
    }
    d_log.warning(text);
    if (std::find(d_warnings.begin(), d_warnings.end(), text) == d_warnings.end()) {
        d_warnings.push_back(text);
    }
}

std::vector<std::string> Session::warnings() const
{
    const Lock lock(d_mutex);
    return d_warnings;
}

void Session::run()
{
    std::unique_ptr<Device> device;
    try {
        device = open_device(d_radio, d_link.direction);
        enter(Stage::setting_up);
        if (!closing()) {
            // Other threads read the tuning only once the stage is `streaming`.
            d_tuning = Tuning::set_up(*device, d_radio, d_link,
                                      [this](const std::string& text) { warn(text); });
            prepare(d_tuning);
            enter(Stage::starting);
        }
        if (!closing()) {
            const size_t buffer_samples = std::max<size_t>(1, device->start());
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
    device.reset();
    const Lock lock(d_mutex);
    d_ended = true;
    d_changed.notify_all();
}

void Session::enter(Stage stage)
{
    const Lock lock(d_mutex);
    d_stage = stage;
    progress();
    d_changed.notify_all();
}

std::string Session::cannot_go_on(const Lock& /*lock*/, const std::string& cause) const
{
    constexpr std::array verbs = { "open", "set up", "start", "go on with" };
    return std::string("cannot ") + verbs[static_cast<size_t>(d_stage)] + " " + d_radio.device +
           ": " + cause;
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
