// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/conversion.h"
#include "radio/session.h"

#include <deque>

namespace gr::reedmuller::radio {

/*!
 * A transmitting radio, written at the link's rate.
 *
 * No driver says what it still holds, some send only full buffers, and none sends its queue once
 * its stream is stopped. So this keeps its own account of when the samples written so far will
 * have left, and follows the last of them with zeros until they have.
 */
class RadioOutput : public Session
{
public:
    //! Where in the signal a piece ends.
    enum class Ending {
        //! The rest of a burst is still to come.
        inside_burst,
        //! No tag says, and the last sample is not silent.
        unknown,
        //! A pause here breaks nothing.
        between_bursts,
        //! The sender has asked for the burst to end here.
        end_of_burst,
    };

    struct Piece {
        Samples samples;
        Ending ending = Ending::unknown;
        //! When its first sample is to leave, by the device's clock.
        std::optional<long long> time_ns;
        //! Where it is to be sent, if that changes.
        std::optional<double> frequency;
    };

    RadioOutput(Radio radio, const Link& link, Log log);

    //! How many samples write() takes now. It is 0 if no room comes within `seconds`.
    size_t room(double seconds);
    void write(Piece piece);

    /*!
     * No more samples will come, and the radio closes once the last has left. If `thorough`, zeros
     * first go through the driver's whole queue, which shows up a device that is stalled or dead.
     */
    void finish(bool thorough);
    //! Waits up to `seconds` for the last sample to have left, or for the radio to close.
    bool wait_until_sent(double seconds);

private:
    enum class Finishing { no, quickly, thoroughly };

    void prepare(const Tuning& tuning) override;
    void stream(Device& device, size_t buffer_samples) override;

    std::optional<Piece> next_piece(double seconds, Finishing& finishing);
    void send_piece(const Piece& piece);
    //! Lets all that was written leave, and then retunes.
    void hop(double frequency);
    void begin_burst(const Piece& piece);
    //! Called while no piece waits: pushes the latest samples out, and then goes off the air.
    void fill_pause(bool finishing);
    bool pause_may_be_filled() const;
    void flush_queue();
    void flush_filter(bool ends_burst);
    void go_off_air();
    void wait_until(double time);

    //! Sends d_converted, shifted to its place in the band.
    void send_converted(bool ends_burst);
    void send_zeros(size_t count);
    void send(const Sample* samples, size_t count, bool ends_burst);
    //! The driver has taken so many samples, in a call that began at `began`.
    void follow_clock(size_t samples, double began, bool is_signal);
    void note_event(Transfer::Event event);
    void poll_driver();

    //! The seconds for which the samples written so far will last.
    double lead() const { return d_due - now(); }
    double seconds(size_t samples) const { return static_cast<double>(samples) / d_rate; }
    size_t samples_in(double seconds) const { return static_cast<size_t>(seconds * d_rate); }
    //! The time for which a sample may stay in the buffers beyond the driver's queue.
    double margin() const;
    bool inside_signal() const;

    std::deque<Piece> d_pieces;
    size_t d_queued = 0;
    Finishing d_finishing = Finishing::no;
    bool d_sent = false;

    // The rest belongs to the thread.
    Device* d_device = nullptr;
    bool d_keeps_time = false;
    double d_rate = 0;
    size_t d_buffer = 0;
    std::optional<Resampler> d_resampler;
    Mixer d_mixer;
    Samples d_converted;
    const Samples d_zeros = Samples(1 << 14);

    //! The driver has had samples since the last end of a burst.
    bool d_on_air = false;
    //! Of the latest piece: its ending, when it was sent, and the zeros that have followed it.
    Ending d_ending = Ending::end_of_burst;
    double d_piece_sent_at = 0;
    size_t d_zeros_since = 0;
    //! The thread has had to wait for a piece since then.
    bool d_starved = true;
    //! The frequency that the samples are meant for was refused.
    bool d_is_muted = false;
    //! For the next write.
    std::optional<long long> d_time_ns;
    //! When the latest timed burst starts.
    double d_held_until = 0;
    //! When all that was written will have left, and when the last that was not padding will.
    double d_due = 0;
    double d_signal_due = 0;
    //! A driver cannot hold more seconds of samples than it has ever been ahead of the clock.
    double d_most_ahead = 0;
    //! The seconds that it must be holding even if its crystal is fast, and when that was so.
    double d_held = 0;
    double d_held_at = 0;
    //! A sound device that takes more than any queue holds is a file.
    bool d_is_file = false;
    //! The seconds for which it has had nothing to send while we waited for it.
    double d_dry = 0;

    //! Our clock and the driver may both notice the same underflow.
    uint64_t d_timed_underflows = 0;
    uint64_t d_reported_underflows = 0;
    double d_polled_at = 0;
};

} // namespace gr::reedmuller::radio
