// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/pace.h"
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

    //! Starts the thread, which opens the radio and gives up the claim when it has closed it.
    void begin(std::unique_ptr<Claim> claim);
    //! Asks the thread to close the radio at once, and waits up to `seconds` for that.
    void close(double seconds);
    bool closing() const { return d_closing; }

    //! Why the radio has failed, if it has. This is also what notices a driver that hangs.
    std::optional<std::string> failure();
    std::vector<std::string> warnings() const;
    //! There is one once the stream has started.
    std::optional<Tuning> tuning() const;

    //! These two wait a while for a device that has started, and throw if it refuses by then.
    void set_frequency(double frequency) { ask(d_new_frequency, frequency); }
    void set_gain(double gain) { ask(d_new_gain, gain); }
    //! The radio with the changes that the device has taken, or has yet to answer.
    Radio settings() const;

    //! Overflows or underflows.
    uint64_t lapses() const { return d_lapses; }

protected:
    using Lock = std::unique_lock<std::mutex>;

    Session(Radio radio, const Link& link, Log log);

    //! On the thread: gets ready for a device that is set up, and moves samples until closing().
    virtual void prepare(const Tuning& tuning) = 0;
    virtual void stream(Device& device, size_t buffer_samples) = 0;

    //! Makes the changes that were asked for, and returns whether it has retuned.
    bool apply_changes(Device& device);
    //! Retunes, or warns and returns false.
    bool retune(Device& device, double frequency);
    //! The tuning, for the thread, which is the only one that changes it.
    const Tuning& present() const { return d_tuning; }

    //! The time since samples last moved is not the device's fault.
    void excuse_wait();
    //! So many seconds of samples have moved. Throws if a sound card shows another rate.
    void moved(double seconds);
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
    //! What messages call it.
    const std::string d_name;
    const Link d_link;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
    std::atomic<uint64_t> d_lapses = 0;
    //! It belongs to the thread.
    Pace d_pace;

private:
    enum class Stage { opening, setting_up, starting, streaming };

    //! A change on its way to the device.
    struct Request {
        double value;
        bool is_awaited;
        bool is_answered = false;
        std::optional<std::string> refusal = std::nullopt;
    };
    using Pending = std::shared_ptr<Request>;
    using Change = void (Tuning::*)(Device&, double);

    void ask(Pending& pending, double value);
    bool answer(Device& device, Pending& pending, Change change);
    //! Returns the refusal, if there was one.
    std::optional<std::string> make(Device& device, Change change, double value);
    std::string silence() const;
    void run(Claim& claim);
    void enter(Stage stage);
    std::string cannot_go_on(const Lock& lock, const std::string& cause) const;
    void fail(const Lock& lock, const std::string& cause);

    Log d_log;
    Stage d_stage = Stage::opening;
    bool d_ended = false;
    std::optional<std::string> d_failure;
    std::vector<std::string> d_warnings;
    Tuning d_tuning;
    Pending d_new_frequency;
    Pending d_new_gain;
    std::atomic<bool> d_closing = false;
    //! The seconds of patience that were left when samples last moved, and when they run out.
    double d_patience_left;
    std::atomic<double> d_deadline;
    std::atomic<double> d_waiting_since = 0;
    std::atomic<const char*> d_last_error = "TIMEOUT";
};

} // namespace gr::reedmuller::radio
