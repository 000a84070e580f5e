// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/algorithm.h>
#include <gnuradio/reedmuller/allocation.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/cpa_architecture.h>
#include <gnuradio/reedmuller/ensemble_architecture.h>
#include <gnuradio/reedmuller/fixed_point.h>
#include <gnuradio/reedmuller/soft_frames.h>
#include <gnuradio/reedmuller/soft_output.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace gr::reedmuller {

//! An Allocation for "iupa", a CpaArchitecture for "cpa", an EnsembleArchitecture for "ensemble".
using Architecture = std::variant<Allocation, CpaArchitecture, EnsembleArchitecture>;

//! Some of a decoder's projections: a list, or a share above 0 and up to 1. For "ipa" and "iupa"
//! the list holds the top level's b. For "cpa" it holds subspaces, numbered as by
//! Kernels::subspaces().
using Projections = std::variant<std::vector<int>, double>;

//! A Decoder's settings. algorithm_info() tells which of them an algorithm takes.
struct REEDMULLER_API DecoderOptions {
    //! One of algorithms(). A Decoder replaces "auto" by the best one for its code. Left empty, it
    //! is the architecture's algorithm if there is an architecture. Else it is "iupa" if a plain
    //! code is given `iterations`, `projections`, or `fixed_point` with no `members`. Else "auto".
    std::string algorithm = {};
    //! The most iterations of a projection decoder. The default is ceil(m / 2).
    std::optional<int> iterations = std::nullopt;
    //! The ensemble's largest size. The default is 16 up to m = 6, 64 for m = 7, 4096 for
    //! m = 8, then 2^(25 - m). A layered code has 64 up to m = 6, and 1024 for m = 7.
    std::optional<int> members = std::nullopt;
    //! The format of the decoder's words. The default is floating point.
    std::optional<FixedPoint> fixed_point = std::nullopt;
    //! The chip whose schedule, adders or maps to follow. The default is the plain algorithm.
    std::optional<Architecture> architecture = std::nullopt;
    //! Ends a frame at its first codeword. The ensemble ends it once five members agree, or
    //! the first one's word is provably the best.
    bool early_stop = true;
    //! The bit that a positive soft value stands for: 1 in GNU Radio, 0 in textbooks.
    int positive_bit = 1;
    //! How many threads share a batch. Small batches use fewer.
    int threads = 1;
    //! One of backends(), or "auto": REEDMULLER_BACKEND if set, else the fastest.
    std::string backend = "auto";
    //! The values of any AlgorithmOption that has no field above, by name.
    std::map<std::string, int> others = {};
    //! Lets a projection decoder skip the work whose results are certain. No output depends on it,
    //! so turn it off only to time the worst case or to study the algorithm itself.
    bool shortcut = true;
    //! A projection decoder can end on a word that is no codeword. With repair, the recursive
    //! decoder then finds the message in its final values. Without, the message is read from that
    //! word as it stands, as a chip reads it. The default is to repair unless there is an
    //! architecture.
    std::optional<bool> repair = std::nullopt;
    //! The projections that vote, for "ipa", "iupa" and "cpa". The default is all of them. A
    //! Decoder replaces a share by the list that it picks, and sorts a list.
    std::optional<Projections> projections = std::nullopt;

    /*!
     * \brief Reads an AlgorithmOption, whether it has a field or not.
     * \param name The option's name.
     * \return Its value, or nothing if it is not set.
     */
    std::optional<int> get(const std::string& name) const;
    /*!
     * \brief Writes an AlgorithmOption, whether it has a field or not.
     * \param name The option's name, which a Decoder checks when it gets these options.
     * \param value Its value, or nothing for the default.
     */
    void set(const std::string& name, std::optional<int> value);
};

//! How well soft values agree with their codeword, leaving out the erased and the certain ones.
struct WordFit {
    //! The sum of the values, each with the sign that its bit gives it.
    double correlation = 0;
    //! The sum of their squares.
    double energy = 0;
    //! How many there are.
    int64_t values = 0;
    //! The bits of the message that chose the codeword.
    int64_t message_bits = 0;
};

//! Where a batch's results go, frame after frame. A null pointer skips that result.
struct DecodeOutputs {
    //! k message bits.
    uint8_t* bits = nullptr;
    //! The n raw decisions, which need not be a codeword.
    uint8_t* codewords = nullptr;
    //! n final values in the input's units and sign, or +-1: see Algorithm::gives_final_values.
    //! They are no likelihood ratios, and a frame that needs no iteration returns its input.
    float* soft = nullptr;
    //! Whether the raw decision is a codeword.
    uint8_t* valid = nullptr;
    //! Iterations run; members run for the ensemble; 1 for the other decoders.
    int32_t* iterations = nullptr;
    //! How the frame fits its message's codeword, which is all that false_alarm_chances() needs.
    WordFit* fits = nullptr;
};

/*!
 * \brief Skips frames in a batch's outputs.
 * \param outputs Those of the whole batch.
 * \param first How many frames to skip.
 * \param code The code, which gives the size of a frame.
 * \return The outputs from frame `first` on.
 */
inline DecodeOutputs outputs_from(const DecodeOutputs& outputs, size_t first, const Code& code)
{
    const auto skip = [first](auto* output, size_t size) {
        return output ? output + first * size : nullptr;
    };
    return { skip(outputs.bits, code.k()), skip(outputs.codewords, code.n()),
             skip(outputs.soft, code.n()), skip(outputs.valid, 1),
             skip(outputs.iterations, 1),  skip(outputs.fits, 1) };
}

//! The fields of DecodeOutputs, owned.
struct DecodeResult {
    //! k message bits a frame.
    std::vector<uint8_t> bits;
    //! n raw decisions a frame.
    std::vector<uint8_t> codewords;
    //! n final values a frame.
    std::vector<float> soft;
    //! Whether each frame's raw decision is a codeword.
    std::vector<uint8_t> valid;
    //! The iterations or members that each frame took.
    std::vector<int32_t> iterations;
};

//! What one top-level projection (for CPA, one subspace) computed in one iteration.
struct ProjectionTrace {
    //! From 1.
    int iteration;
    //! The projection b; for CPA the subspace's number, from 0.
    int projection;
    //! The projected words, one for each coset.
    std::vector<int8_t> projected;
    //! The bits that those were decoded to.
    std::vector<uint8_t> decoded;
    //! The projection's vote on each of the n positions.
    std::vector<int8_t> votes;
};

/*!
 * \brief A soft-input decoder for one code.
 *
 * NaN is an erasure, infinity is certainty, and a frame's result never depends on the
 * others in its batch. Calls on one Decoder take turns; a copy has its own working memory
 * and runs in parallel. Bad settings and input throw std::invalid_argument. Settings change
 * from the next batch, and a bad one changes nothing.
 */
class REEDMULLER_API Decoder
{
public:
    //! The largest DecoderOptions::iterations.
    static constexpr int max_iterations = 64;
    //! The largest DecoderOptions::members.
    static constexpr int max_members = 65536;
    //! The largest DecoderOptions::threads.
    static constexpr int max_threads = 256;

    /*!
     * \brief Checks the options. Working memory comes with the first batch.
     * \param code The code to decode.
     * \param options The algorithm and its settings.
     */
    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    /*!
     * \brief Makes a decoder with the same code and options.
     * \param other The decoder to copy.
     */
    Decoder(const Decoder& other);
    /*!
     * \brief Takes another decoder's code and options.
     * \param other The decoder to copy.
     * \return This decoder.
     */
    Decoder& operator=(const Decoder& other);
    //! Frees the working memory.
    ~Decoder();

    //! The code that it decodes.
    const Code& code() const;
    //! The options, with the algorithm's defaults and the back end filled in.
    DecoderOptions options() const;
    //! First-order decodings in one iteration; 0 if no projection decoder runs.
    double first_order_decodings() const;
    /*!
     * \brief Sizes a batch, for a caller that must stay responsive.
     * \param seconds Roughly how long it may take if no frame stops early.
     * \return So many frames, in whole vectors for every thread, and at least one for each.
     */
    size_t frames_within(double seconds) const;

    /*!
     * \brief Replaces every option.
     * \param options The algorithm and its settings.
     */
    void set_options(const DecoderOptions& options);
    /*!
     * \brief Changes DecoderOptions::iterations.
     * \param iterations From 1 to max_iterations.
     */
    void set_iterations(int iterations);
    /*!
     * \brief Changes DecoderOptions::members.
     * \param members From 1 to max_members.
     */
    void set_members(int members);
    /*!
     * \brief Changes a fixed-point decoder's FixedPoint::gain().
     * \param gain What the input is multiplied by, or nothing to scale each frame automatically.
     */
    void set_gain(std::optional<double> gain);

    /*!
     * \brief Decodes a batch to any choice of results.
     * \param soft frames * n soft values.
     * \param frames How many frames.
     * \param outputs Where the results go.
     */
    void decode(const SoftFrames& soft, size_t frames, const DecodeOutputs& outputs);
    /*!
     * \brief Decodes a batch to its messages.
     * \param soft frames * n soft values.
     * \param frames How many frames.
     * \param bits Receives frames * k bits.
     */
    void decode(const SoftFrames& soft, size_t frames, uint8_t* bits);
    /*!
     * \brief Decodes a batch to its messages.
     * \param soft A multiple of n soft values.
     * \return k bits for each n.
     */
    std::vector<uint8_t> decode(const std::vector<float>& soft);
    /*!
     * \brief Decodes a batch to all results.
     * \param soft A multiple of n soft values.
     * \return The results, frame after frame.
     */
    DecodeResult decode_detailed(const std::vector<float>& soft);

    /*!
     * \brief Bounds, for each frame, the chance that noise alone fits some codeword so well.
     *
     * The bound holds for Gaussian noise of any level, whatever decoder found the messages.
     * Erased and certain values play no part in it.
     *
     * \param soft frames * n soft values.
     * \param bits The frames * k message bits that they were decoded to.
     * \param frames How many frames.
     * \param chances Receives a number from 0 to 1 for each frame.
     */
    void false_alarm(const float* soft, const uint8_t* bits, size_t frames, double* chances) const;

    //! Whether decode_soft() works: see Algorithm::gives_posteriors.
    bool gives_posteriors() const;
    //! Throws unless gives_posteriors(), naming a decoder that does.
    void require_posteriors() const;
    /*!
     * \brief Decodes a batch, and says how sure each bit and frame is.
     *
     * It is exact for "fht" and the orders 0, 1, m - 1 and m. The ensemble estimates it
     * with more members, and may then find a more likely message than decode() does.
     *
     * \param llr frames * n true log-likelihood ratios. Unlike in decode(), their scale matters.
     * \param frames How many frames.
     * \param outputs Where the results go.
     */
    void decode_soft(const float* llr, size_t frames, const SoftOutputs& outputs);
    /*!
     * \brief Decodes a batch to all soft results.
     * \param llr A multiple of n true log-likelihood ratios.
     * \return The results, frame after frame.
     */
    SoftResult decode_soft(const std::vector<float>& llr);

    /*!
     * \brief Runs the fixed-point datapath with no early stop.
     * \param words frames * n words within +-FixedPoint::limit(). A negative one means 1.
     * \param frames How many frames.
     * \param decoded Receives the frames * n final words.
     */
    void decode_words(const int8_t* words, size_t frames, int8_t* decoded);
    /*!
     * \brief Runs the fixed-point datapath with no early stop.
     * \param words A multiple of n words within +-FixedPoint::limit(). A negative one means 1.
     * \return As many final words.
     */
    std::vector<int8_t> decode_words(const std::vector<int8_t>& words);
    /*!
     * \brief Throws if decode_words() would refuse these frames.
     * \param words frames * n words.
     * \param frames How many frames.
     */
    void check_words(const int8_t* words, size_t frames) const;

    /*!
     * \brief Gives the datapath words that decode() starts from.
     * \param soft frames * n soft values.
     * \param frames How many frames.
     * \param words Receives frames * n words.
     */
    void quantise(const float* soft, size_t frames, int8_t* words) const;

    /*!
     * \brief Shows the inside of decode_words().
     * \param frame n words.
     * \return Every top-level step, in order.
     */
    std::vector<ProjectionTrace> trace_words(const std::vector<int8_t>& frame) const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

/*!
 * \brief Gives what Decoder::false_alarm() does, without the frames.
 * \param fits What Decoder::decode() wrote to DecodeOutputs::fits.
 * \param frames How many frames.
 * \param chances Receives a number from 0 to 1 for each frame.
 */
REEDMULLER_API void false_alarm_chances(const WordFit* fits, size_t frames, double* chances);

//! The back ends that this CPU can run, fastest first.
REEDMULLER_API std::vector<std::string> backends();

} // namespace gr::reedmuller
