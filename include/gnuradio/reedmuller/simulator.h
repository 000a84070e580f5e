// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/channel.h>
#include <gnuradio/reedmuller/decoder.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace gr::reedmuller {

//! What a run of frames came to.
struct ErrorCounts {
    //! failed_frames stops growing here, so that memory does too.
    static constexpr size_t max_failed_frames = 1000;

    //! Frames run.
    uint64_t frames = 0;
    //! Frames with a wrong message bit.
    uint64_t frame_errors = 0;
    //! Frames whose raw decision is not the codeword sent.
    uint64_t codeword_errors = 0;
    //! Wrong message bits.
    uint64_t bit_errors = 0;
    //! Frames decoded to a codeword that fits the input better than the one sent. A
    //! maximum-likelihood decoder fails on these too.
    uint64_t ml_errors = 0;
    //! DecodeOutputs::iterations, summed.
    uint64_t iterations = 0;
    //! The numbers of the first frames with a wrong message bit.
    std::vector<uint64_t> failed_frames;
};

//! What a Simulator runs: a Decoder, or a function of your own.
class REEDMULLER_API SimulatedDecoder
{
public:
    /*!
     * Takes frames * n soft values, positive for a 1, and the number of frames. It fills `bits` in
     * the result, and may add `valid` and `iterations`. Or it fills `codewords` alone, and the
     * messages are read from those with no correction.
     */
    using Function = std::function<void(const float*, size_t, DecodeResult&)>;

    /*!
     * \brief Wraps a Decoder.
     * \param decoder It is copied, and its positive_bit is set to 1.
     * \param threads How many the copy uses.
     */
    SimulatedDecoder(const Decoder& decoder, int threads = 1);
    /*!
     * \brief Wraps a function. A result of the wrong size, or not of bits, throws when it comes.
     * \param code The code that it decodes.
     * \param function The decoder. Its exceptions reach the Simulator's caller.
     */
    SimulatedDecoder(const Code& code, Function function);

    //! The code that it decodes.
    const Code& code() const { return d_code; }
    //! The most frames that a Simulator gives it at once.
    size_t batch_size() const { return d_batch_size; }
    //! The function, or one that runs the Decoder.
    const Function& function() const { return d_function; }

private:
    Code d_code;
    size_t d_batch_size;
    Function d_function;
};

/*!
 * \brief The Monte Carlo loop: random messages, encoder, channel, decoder, counting.
 *
 * A seed, a code and a channel define an endless numbered sequence of frames, the same for
 * every decoder and CPU. So ranges of it can run anywhere, in any order, and be added up.
 * A Simulator uses one thread and calls on it take turns: make one for each thread.
 */
class REEDMULLER_API Simulator
{
public:
    //! Frame numbers end here.
    static constexpr uint64_t max_frames = 1'000'000'000'000'000;

    /*!
     * \brief Sets up the loop.
     * \param decoder The simulator works with its own copy.
     * \param channel The channel and its noise level.
     * \param seed Chooses the messages and the noise.
     */
    Simulator(const SimulatedDecoder& decoder, const Channel& channel, uint64_t seed = 1);
    ~Simulator();

    //! The decoder's code.
    const Code& code() const;

    /*!
     * \brief Runs a range of frames.
     * \param first The first frame's number.
     * \param frames How many to run.
     * \param error_limit Stop at this many frame errors; 0 for no limit.
     * \return The counts.
     */
    ErrorCounts run(uint64_t first, uint64_t frames, uint64_t error_limit = 0);

    /*!
     * \brief Gives a range of frames without decoding them.
     * \param first The first frame's number.
     * \param frames How many.
     * \param bits Receives k message bits for each.
     * \param soft Receives n channel outputs for each, positive for a 1.
     */
    void generate(uint64_t first, size_t frames, uint8_t* bits, float* soft);

    /*!
     * \brief Decodes and counts given frames, numbered from 0.
     * \param decoder The decoder to try.
     * \param bits The messages, as generate() writes them.
     * \param soft The channel outputs, likewise.
     * \param frames How many.
     * \return The counts.
     */
    static ErrorCounts
    replay(const SimulatedDecoder& decoder, const uint8_t* bits, const float* soft, size_t frames);

private:
    struct State;
    std::unique_ptr<State> d_state;
};

/*!
 * \brief The exact two-sided (Clopper-Pearson) interval for an error probability.
 * \param errors Errors seen.
 * \param trials Trials made.
 * \param confidence The probability that the interval covers the truth.
 * \return Its lower and upper ends.
 */
REEDMULLER_API std::pair<double, double>
confidence_interval(uint64_t errors, uint64_t trials, double confidence = 0.95);

} // namespace gr::reedmuller
