// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/session.h"

#include <deque>

namespace gr::reedmuller::radio {

//! A receiving radio, read at the radio's own rate.
class RadioInput : public Session
{
public:
    //! Samples that the radio took one after another, at one frequency.
    struct Piece {
        link::Samples samples;
        //! The signal's frequency, and how far above it the device's centre was, in hertz.
        double frequency = 0;
        double offset = 0;
        //! They do not follow on from the piece before.
        bool after_break = false;
        //! Of the first sample, if the driver gives it.
        std::optional<long long> time_ns;
    };

    RadioInput(Radio radio, const Link& link, Log log);

    //! The next piece, unless none comes within `seconds`. Pieces outlast closing.
    std::optional<Piece> read(double seconds);
    //! Frees the pieces that were not read.
    void discard_backlog();

private:
    void prepare(const Tuning& tuning) override;
    void stream(Device& device, size_t buffer_samples) override;

    //! Reads from the driver once, and keeps what came.
    void read_once(Device& device);
    //! Whether the driver's time stamps show that samples were lost before these.
    bool time_jumped(const Transfer& got);
    //! The time of the samples just read, for a driver of whose stamps only the first is true.
    long long counted_time(long long stamp_ns);
    //! Keeps account of when the radio took them, and notices samples that never came.
    void follow_clock(size_t samples);
    //! Queues the samples so far as one piece.
    void hand_over();
    void mark_break();
    //! The driver has shown that it lost samples.
    void note_overflow();

    std::deque<Piece> d_pieces;
    size_t d_backlog = 0;
    //! The most samples that wait for the reader. After that the driver overflows.
    size_t d_longest_backlog = 0;

    // The rest belongs to the thread.
    double d_rate = 0;
    size_t d_piece_samples = 0;
    Piece d_filling;
    size_t d_filled = 0;
    std::optional<double> d_expected_ns;
    //! When such a driver's stamps were 0.
    std::optional<double> d_stamps_began;
    //! When the radio took the latest sample that was read, as near as can be told.
    double d_taken_at = 0;
    //! Samples still to come that the radio took before it was retuned.
    size_t d_stale = 0;
};

} // namespace gr::reedmuller::radio
