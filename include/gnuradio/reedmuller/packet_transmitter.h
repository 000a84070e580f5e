// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/packet.h>

#include <complex>
#include <string>
#include <vector>

namespace gr::reedmuller {

//! Turns packets into bursts of samples. Bad settings throw std::invalid_argument.
class REEDMULLER_API PacketTransmitter
{
public:
    /*!
     * \brief Makes a transmitter.
     * \param code protects the payload
     * \param sps samples per symbol, 2 to 32
     * \param modulation "bpsk" or "qpsk"
     * \param amplitude the RMS level; peaks stay below 1.6 times that
     * \param weak_signal sends a longer preamble and header and more pilots, for codes that work
     * below an Es/N0 of -3 dB. The receiver needs the same setting.
     */
    explicit PacketTransmitter(const Code& code,
                               int sps = 4,
                               const std::string& modulation = "bpsk",
                               float amplitude = 0.5F,
                               bool weak_signal = false);

    //! The code that protects the payload.
    const Code& code() const { return d_code; }
    //! Samples per symbol.
    int sps() const { return d_sps; }
    //! "bpsk" or "qpsk".
    std::string modulation() const { return d_qpsk ? "qpsk" : "bpsk"; }
    //! The RMS level.
    float amplitude() const { return d_amplitude; }
    //! Whether bursts are in the weak-signal format.
    bool weak_signal() const { return d_weak_signal; }

    //! The most bytes in a packet: Packet::max_payload, or fewer with a code of very low rate.
    size_t max_payload() const;

    /*!
     * \brief How long a burst is.
     * \param payload_bytes at most max_payload()
     * \return its samples
     */
    size_t burst_length(size_t payload_bytes) const;

    /*!
     * \brief Makes one burst, which rises from and falls to zero.
     * \param packet what it carries
     * \return its samples
     */
    std::vector<std::complex<float>> modulate(const Packet& packet) const;

    /*!
     * \brief Makes a signal that holds nothing, with the level and the spectrum of a burst.
     * \param symbols how long it is at full level
     * \return its samples, which rise from and fall to zero; none for no symbols
     */
    std::vector<std::complex<float>> filler(size_t symbols) const;

private:
    std::vector<std::complex<float>> shaped(const std::vector<std::complex<float>>& symbols,
                                            size_t samples) const;

    Code d_code;
    int d_sps;
    bool d_qpsk;
    float d_amplitude;
    bool d_weak_signal;
    std::vector<float> d_pulse;
};

} // namespace gr::reedmuller
