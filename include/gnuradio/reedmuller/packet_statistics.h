// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <cstdint>
#include <optional>
#include <string>

namespace gr::reedmuller {

//! Counts since the receiver was made, and what it saw before its first packet.
struct REEDMULLER_API LinkStatistics {
    //! Samples taken in.
    uint64_t samples = 0;
    //! NaN, infinite or above 1e12 in size; each was taken as an erasure.
    uint64_t invalid_samples = 0;
    //! Bursts that passed their CRC.
    uint64_t packets = 0;
    //! Bursts with a good header that failed their CRC.
    uint64_t crc_failures = 0;
    //! Clear preambles with no readable header after them.
    uint64_t header_failures = 0;
    //! Bursts cut short by the end of the input.
    uint64_t truncated = 0;
    //! Bursts in a later version of the format.
    uint64_t newer_format = 0;
    //! Bursts sent with a code that the receiver does not decode.
    uint64_t wrong_code = 0;
    //! The code of the latest of those, such as "systematic RM(6,3)".
    std::string wrong_code_name;
    //! Bursts sent with the other setting of `weak_signal`.
    uint64_t other_format = 0;
    //! Failed bursts that got no second try, to keep up with the radio.
    uint64_t shed_bursts = 0;
    //! Searches that left out part of the band, to keep up with the radio.
    uint64_t shed_searches = 0;

    //! The receiver's own symbol rate, in symbols per sample.
    double symbol_rate = 0;
    //! The largest offset that it searches, in cycles per sample.
    double search = 0;
    //! The input's highest power less its DC, in dB against a magnitude of 1. -300 is none.
    double level_db = -300;
    //! The highest share of I and Q values that lay on the converter's limits.
    double clipped_share = 0;
    //! How far the clearest signal stood above the noise in its band, if there was one.
    std::optional<double> seen_snr_db;
    //! That signal's centre, in cycles per sample.
    double seen_frequency = 0;
    //! That signal's symbol rate in symbols per sample, or 0 if it showed none.
    double seen_symbol_rate = 0;
    //! The mean Es/N0 of the packets and the CRC failures, if there have been any.
    std::optional<double> mean_snr_db;

    /*!
     * \brief Why no packet has arrived, for a program.
     * \return "no_samples", "wrong_code", "other_format", "newer_format", "clipping",
     * "other_symbol_rate", "damaged", "truncated", "unknown_signal" or "no_energy"; or nothing,
     * once a packet has arrived
     */
    std::string cause() const;

    /*!
     * \brief Why no packet has arrived, for a person.
     * \param sample_rate puts the figures in hertz and baud
     * \return one sentence; or nothing, once a packet has arrived
     */
    std::string diagnosis(std::optional<double> sample_rate = std::nullopt) const;
};

} // namespace gr::reedmuller
