// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

//! What one burst carries. docs/formats.md defines the burst.
struct Packet {
    //! The version in an ordinary burst's header.
    static constexpr int format_version = 1;
    //! The version in a weak-signal burst's header.
    static constexpr int weak_format_version = 2;
    //! The most bytes in a payload.
    static constexpr size_t max_payload = 2047;
    //! The highest sequence number.
    static constexpr uint32_t max_sequence = (1 << 24) - 1;
    //! The highest stream number.
    static constexpr int max_stream = 127;

    //! The user's bytes.
    std::vector<uint8_t> payload;
    //! The packet's place in its stream.
    uint32_t sequence = 0;
    //! Tells one file or sender from another.
    int stream = 0;
    //! No packet of this stream follows.
    bool last = false;
};

//! A packet, and what the receiver measured on it.
struct ReceivedPacket : Packet {
    //! The input sample at which the burst began.
    int64_t offset = 0;
    //! Es/N0 on the known symbols, whatever the decoder. The estimate levels off above about 25 dB.
    double snr_db = 0;
    //! In hertz, by ReceiverOptions::sample_rate.
    double frequency_offset = 0;
    //! Coded bits whose sign the decoder changed.
    int corrected_bits = 0;
    //! The most that any codeword took; members, for the ensemble.
    int iterations = 0;
    //! The synchronised data symbols, scaled to unit signal power.
    std::vector<std::complex<float>> symbols;
    //! What any decoder is given first, codeword after codeword: about +1 for 1 and -1 for 0.
    std::vector<float> soft;
    //! False only with ReceiverOptions::keep_failed. The fields of Packet are then empty.
    bool crc_ok = true;
    //! The radio gave I for Q, which also reverses frequency_offset. Only QPSK can tell.
    bool swapped_iq = false;
    //! The bursts before this one: the receiver's packets, CRC failures and header failures.
    uint64_t burst = 0;
    //! The header named a code of length 2^m.
    int m = 0;
    //! That code's highest degree.
    int r = 0;
    //! That code is systematic.
    bool systematic = false;
};

} // namespace gr::reedmuller
