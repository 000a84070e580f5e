// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "common/refuse.h"
#include "link/format/pulse.h"
#include "radio/session.h"

#include <gnuradio/reedmuller/radio_blocks.h>

#include <cmath>
#include <utility>

namespace gr::reedmuller {

//! What the radio blocks share: their settings, and a new `Session` for each run.
template <typename Interface, typename Session>
class SessionBlock : public Interface
{
public:
    void set_frequency(double frequency) override
    {
        if (const auto session = change(&Radio::frequency, frequency)) {
            session->set_frequency(frequency);
        }
    }

    void set_gain(std::optional<double> gain) override
    {
        if (const auto session = gain ? change(&Radio::gain, gain) : nullptr) {
            session->set_gain(gain.value_or(0));
        }
    }

    double frequency() const override
    {
        const std::lock_guard lock(d_mutex);
        return settings().frequency;
    }

    std::optional<double> gain() const override
    {
        const std::lock_guard lock(d_mutex);
        return settings().gain;
    }

    //! GNU Radio calls this on every block before it starts any, so each knows of the others.
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        const std::lock_guard lock(d_mutex);
        d_claim = std::make_unique<radio::Claim>(d_radio, d_link);
        return true;
    }

    std::optional<double> device_rate() const override
    {
        const std::lock_guard lock(d_mutex);
        const auto tuning = d_session ? d_session->tuning() : std::nullopt;
        return tuning ? std::optional(tuning->rate()) : std::nullopt;
    }

    std::optional<std::string> failure() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_session ? d_session->failure() : std::nullopt;
    }

    std::vector<std::string> warnings() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_session ? d_session->warnings() : std::vector<std::string>();
    }

protected:
    //! The longest that one call of general_work() waits, since a stop comes only between calls.
    static constexpr double poll_seconds = 0.05;
    //! The longest that stop() waits for a driver to close its radio.
    static constexpr double closing_seconds = 1;

    SessionBlock(Radio radio, radio::Direction direction, double symbol_rate, int sps)
        : d_link{ direction, symbol_rate, symbol_rate * link::checked_sps(sps) },
          d_radio(std::move(radio))
    {
        d_radio.check();
        if (!(symbol_rate > 0 && std::isfinite(symbol_rate))) {
            refuse("symbol_rate must be above 0, not ", symbol_rate);
        }
    }

    //! Call it from start(). It does not wait for the radio.
    void open_radio()
    {
        const std::lock_guard lock(d_mutex);
        d_earlier_lapses += d_session ? d_session->lapses() : 0;
        d_radio = settings();
        d_session_is_current = true;
        const auto logger = this->d_logger;
        d_session = std::make_shared<Session>(
            d_radio, d_link,
            radio::Session::Log{
                [logger](const std::string& text) { logger->warn("{}", text); },
                [logger](const std::string& text) { logger->error("{}", text); } });
        d_session->begin(d_claim ? std::move(d_claim)
                                 : std::make_unique<radio::Claim>(d_radio, d_link));
    }

    //! From any thread. It does not wait for the radio.
    void close_radio()
    {
        const std::lock_guard lock(d_mutex);
        if (d_session) {
            d_session->close(0);
        }
    }

    //! Whether the radio has failed or was closed.
    bool radio_is_gone() { return session().failure() || session().closing(); }

    //! For the block's own thread, which is the one that replaces it.
    Session& session() { return *d_session; }

    uint64_t lapses() const
    {
        const std::lock_guard lock(d_mutex);
        return d_earlier_lapses + (d_session ? d_session->lapses() : 0);
    }

    const radio::Link d_link;

private:
    Radio settings() const { return d_session_is_current ? d_session->settings() : d_radio; }

    //! Returns the open session that is to make a change, or else keeps it for the next run.
    template <typename Value>
    std::shared_ptr<Session> change(Value Radio::*setting, const Value& value)
    {
        const std::lock_guard lock(d_mutex);
        Radio changed = settings();
        const bool differs = std::exchange(changed.*setting, value) != value;
        changed.check();
        if (d_session && !d_session->closing()) {
            return differs ? d_session : nullptr;
        }
        d_radio = changed;
        d_session_is_current = false;
        return nullptr;
    }

    mutable std::mutex d_mutex;
    Radio d_radio;
    std::shared_ptr<Session> d_session;
    //! The session's settings are later than d_radio.
    bool d_session_is_current = false;
    std::unique_ptr<radio::Claim> d_claim;
    uint64_t d_earlier_lapses = 0;
};

} // namespace gr::reedmuller
