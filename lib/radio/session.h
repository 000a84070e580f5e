// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/tuning.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>

namespace gr::reedmuller::radio {

//! Seconds on a clock that never jumps.
double now();

/*!
 * A radio from opening to closing.
 *
 * Every call into the driver is made on the session's own thread, which others only ever wait for
 * with a deadline. That thread shares ownership of the session, so a driver that hangs is left
 * behind, and holds up neither an error nor a stop.
 */
class Session : public std::enable_shared_from_this<Session>
{
public:
    //! Each is called from any thread, and never after close().
    struct Log {
        std::function<void(const std::string&)> warning;
        std::function<void(const std::string&)> error;
    };

    virtual ~Session() = default;

    //! Starts the thread, which opens the radio.
    void begin();
    //! Asks the thread to close the radio at once, and waits up to `seconds` for that.
    void close(double seconds);
    bool closing() const { return d_closing; }

    //! Why the radio has failed, if it has. This is also what notices a driver that hangs.
    std::optional<std::string> failure();
    std::vector<std::string> warnings() const;
    //! There is one once the stream has started.
    std::optional<Tuning> tuning() const;

    //! These two throw if the device has started, and lacks the value.
    void set_frequency(double frequency);
    void set_gain(double gain);

    //! Overflows or underflows.
    uint64_t lapses() const { return d_lapses; }

protected:
    using Lock = std::unique_lock<std::mutex>;

    Session(Radio radio, const Link& link, Log log);

    //! On the thread: gets ready for a device that is set up, and moves samples until closing().
    virtual void prepare(const Tuning& tuning) = 0;
    virtual void stream(Device& device, size_t buffer_samples) = 0;

    //! Makes the changes that were asked for, and returns the new frequency if there is one.
    std::optional<double> apply_changes(Device& device);
    //! The device is well, so its patience starts again.
    void progress();
    //! Errors may pass, so they count only once they have lasted.
    void failed_call(const char* error);
    void warn(const std::string& text);

    //! Waits until `condition` holds under d_mutex, and returns whether it does.
    template <typename Condition>
    bool wait(Lock& lock, double seconds, const Condition& condition)
    {
        return d_changed.wait_for(lock, std::chrono::duration<double>(seconds), condition);
    }

    bool started(const Lock& /*lock*/) const { return d_stage == Stage::streaming; }

    const Radio d_radio;
    const Link d_link;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
    std::atomic<uint64_t> d_lapses = 0;

private:
    enum class Stage { opening, setting_up, starting, streaming };

    void run();
    void enter(Stage stage);
    std::string cannot_go_on(const Lock& lock, const std::string& cause) const;
    void fail(const Lock& lock, const std::string& cause);

    Log d_log;
    Stage d_stage = Stage::opening;
    bool d_ended = false;
    std::optional<std::string> d_failure;
    std::vector<std::string> d_warnings;
    Tuning d_tuning;
    std::optional<double> d_new_frequency;
    std::optional<double> d_new_gain;
    std::atomic<bool> d_closing = false;
    std::atomic<double> d_deadline;
    std::atomic<const char*> d_last_error = "TIMEOUT";
};

} // namespace gr::reedmuller::radio
