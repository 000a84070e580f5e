// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/decoder.h>
#include <gnuradio/reedmuller/packet.h>
#include <gnuradio/reedmuller/packet_statistics.h>

#include <complex>
#include <memory>
#include <optional>
#include <vector>

namespace gr::reedmuller {

//! A receiver's settings. The header of each stage in lib/link derives its default.
struct REEDMULLER_API ReceiverOptions {
    //! The input's samples a second. Left at 1, frequencies are in cycles per sample.
    double sample_rate = 1;
    //! The largest frequency offset, in hertz. With no value, it is wherever a signal fits.
    std::optional<double> search = std::nullopt;
    //! Expects the bursts of a transmitter with the same setting, and no others.
    bool weak_signal = false;
    //! Also returns the bursts that fail their CRC, for their soft values.
    bool keep_failed = false;
    //! Sheds effort when it falls behind `sample_rate`, as it should on a radio.
    bool real_time = false;

    //! A preamble's correlation must be this many times that of noise, in power.
    double preamble_threshold = 15;
    //! A frequency this many times above the spectrum around it is removed. Infinity is never.
    double spur_threshold = 20;
    //! A sample this many times above the power around it is removed. Infinity is never.
    double impulse_threshold = 16;
    //! Echoes are equalised up to this many symbols before and after the strongest. 0 is none.
    int echo_span = 16;
    //! The variance that a steady carrier's phase gains in a symbol, in square radians.
    double phase_wander = 5e-5;
    //! The fastest fading to follow, as its Doppler shift in cycles per symbol.
    double doppler = 0.002;
    //! For this many symbols after a burst, other frequencies are searched only if they are loud.
    int follow_symbols = 100000;

    /*!
     * Also decodes bursts in other codes, with the decoder's algorithm and settings. A code is
     * skipped if those do not suit it, or may take over 10 microseconds for each coded bit.
     */
    bool any_code = true;
    /*!
     * Gives the same results however the input is cut into calls, as an experiment wants. A packet
     * then waits for up to 2048 more symbols.
     */
    bool repeatable = false;
};

//! What a receiver carries from one call to the next. Treat it as a whole.
struct ReceiverProgress {
    //! The counts so far.
    LinkStatistics statistics;
    //! The latest samples, which are still needed.
    std::vector<std::complex<float>> held;
    //! The input sample at which the search goes on.
    int64_t cursor = 0;
    //! The latest burst's frequency, in cycles per symbol.
    double frequency = 0;
    //! The input sample at which that burst began, if there has been one.
    std::optional<int64_t> heard_at;
    //! I and Q were swapped in the latest QPSK packet.
    bool swapped_iq = false;
    //! The latest burst came through interference, echoes or a changing level.
    bool troubled = false;
    //! Its carrier was drifting.
    bool drifting = false;
    //! Its N0/Es, or 0 if there has been none.
    float noise = 0;
};

/*!
 * \brief Finds bursts in a stream of samples and decodes them.
 *
 * It needs no tuning, gain control, DC blocker or filter ahead of it, and reads the modulation
 * from each header. It holds about one burst of samples. Use it from one thread at a time.
 * Bad settings throw std::invalid_argument.
 */
class REEDMULLER_API PacketReceiver
{
public:
    /*!
     * \brief Makes a receiver that has heard nothing.
     * \param decoder is copied, and decodes the payloads
     * \param sps samples per symbol, 2 to 32
     * \param options the other settings
     */
    explicit PacketReceiver(const Decoder& decoder,
                            int sps = 4,
                            const ReceiverOptions& options = {});
    /*!
     * \brief Makes a receiver that goes on from where another is, even inside a burst.
     * \param other is left as it is
     */
    PacketReceiver(const PacketReceiver& other);
    /*!
     * \brief Becomes a copy of another receiver.
     * \param other is left as it is
     * \return this receiver
     */
    PacketReceiver& operator=(const PacketReceiver& other);
    //! Drops any burst that is not yet complete.
    ~PacketReceiver();

    /*!
     * \brief Takes any number of samples.
     * \param samples the next of the input
     * \param count how many there are
     * \return the packets whose bursts they complete
     */
    std::vector<ReceivedPacket> push(const std::complex<float>* samples, size_t count);

    //! Ends the input and returns what can still be decoded. A new input may follow.
    std::vector<ReceivedPacket> flush();

    /*!
     * \brief Changes the decoder, from the next packet on.
     * \param decoder must be for the same code
     */
    void set_decoder(const Decoder& decoder);

    //! The decoder in use.
    const Decoder& decoder() const;
    //! Samples per symbol.
    int sps() const;
    //! The settings, as they were given.
    const ReceiverOptions& options() const;
    //! The counts so far.
    const LinkStatistics& statistics() const;

    //! All that another receiver with the same settings needs to go on from here.
    ReceiverProgress progress() const;
    /*!
     * \brief Goes on from where another receiver was.
     * \param progress what its progress() returned
     */
    void resume(const ReceiverProgress& progress);

private:
    class Pipeline;
    std::unique_ptr<Pipeline> d_pipeline;
};

} // namespace gr::reedmuller
