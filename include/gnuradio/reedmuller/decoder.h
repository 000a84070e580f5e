// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/allocation.h>
#include <gnuradio/reedmuller/api.h>
#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/cpa_architecture.h>
#include <gnuradio/reedmuller/fixed_point.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace gr::reedmuller {

//! An Allocation for "iupa", a CpaArchitecture for "cpa".
using Architecture = std::variant<Allocation, CpaArchitecture>;

struct DecoderOptions {
    //! One of algorithms().
    std::string algorithm = "iupa";
    //! Projection decoders only. The default is ceil(m / 2).
    std::optional<int> iterations = std::nullopt;
    //! The ensemble's largest size. The default is enough to be near optimal.
    std::optional<int> members = std::nullopt;
    //! The default is floating point.
    std::optional<FixedPoint> fixed_point = std::nullopt;
    std::optional<Architecture> architecture = std::nullopt;
    bool early_stop = true;
    //! The bit that a positive soft value stands for: 1 in GNU Radio, 0 in textbooks.
    int positive_bit = 1;
    int threads = 1;
    //! One of backends(), or "auto": REEDMULLER_BACKEND if set, else the fastest.
    std::string backend = "auto";
};

//! Where a batch's results go, frame after frame. A null pointer skips that result.
struct DecodeOutputs {
    //! k message bits.
    uint8_t* bits = nullptr;
    //! The n raw decisions, which need not be a codeword.
    uint8_t* codewords = nullptr;
    //! n final values in the input's units and sign; +-1 from non-iterative decoders.
    float* soft = nullptr;
    //! Whether the raw decision is a codeword.
    uint8_t* valid = nullptr;
    //! Iterations run; members run for the ensemble; 1 for the other decoders.
    int32_t* iterations = nullptr;
};

//! The outputs from frame `first` on.
inline DecodeOutputs outputs_from(const DecodeOutputs& outputs, size_t first, const Code& code)
{
    const auto skip = [first](auto* output, size_t size) {
        return output ? output + first * size : nullptr;
    };
    return { skip(outputs.bits, code.k()), skip(outputs.codewords, code.n()),
             skip(outputs.soft, code.n()), skip(outputs.valid, 1), skip(outputs.iterations, 1) };
}

//! The fields of DecodeOutputs, owned.
struct DecodeResult {
    std::vector<uint8_t> bits;
    std::vector<uint8_t> codewords;
    std::vector<float> soft;
    std::vector<uint8_t> valid;
    std::vector<int32_t> iterations;
};

//! What one top-level projection (for CPA, one subspace) computed in one iteration.
struct ProjectionTrace {
    //! From 1.
    int iteration;
    //! The projection b; for CPA the subspace's number, from 0.
    int projection;
    std::vector<int8_t> projected;
    std::vector<uint8_t> decoded;
    std::vector<int8_t> votes;
};

/*!
 * \brief A soft-input decoder for one code.
 *
 * NaN is an erasure, infinity is certainty, and a frame's result never depends on the
 * others in its batch. Calls on one Decoder take turns; a copy has its own working memory
 * and runs in parallel. Bad settings and input throw std::invalid_argument.
 */
class REEDMULLER_API Decoder
{
public:
    static constexpr int max_iterations = 64;
    static constexpr int max_members = 4096;
    static constexpr int max_threads = 256;

    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    Decoder(const Decoder& other);
    Decoder& operator=(const Decoder& other);
    ~Decoder();

    const Code& code() const;
    //! The options, with iterations, members and backend as they were resolved.
    DecoderOptions options() const;
    //! First-order decodings in one iteration; 0 if no projection decoder runs.
    double first_order_decodings() const;
    //! Replaces every option, from the next batch. Bad ones throw and change nothing.
    void set_options(const DecoderOptions& options);
    //! Changes DecoderOptions::iterations, from the next batch.
    void set_iterations(int iterations);
    //! Changes DecoderOptions::members, from the next batch.
    void set_members(int members);
    //! Changes the fixed-point input gain, from the next batch. Empty is the automatic gain.
    void set_gain(std::optional<double> gain);

    //! Reads frames * n soft values.
    void decode(const float* soft, size_t frames, const DecodeOutputs& outputs);
    void decode(const float* soft, size_t frames, uint8_t* bits);
    std::vector<uint8_t> decode(const std::vector<float>& soft);
    DecodeResult decode_detailed(const std::vector<float>& soft);

    //! Runs the fixed-point datapath with no early stop. A word's sign bit is its code bit.
    void decode_words(const int8_t* words, size_t frames, int8_t* decoded);
    std::vector<int8_t> decode_words(const std::vector<int8_t>& words);
    //! Throws if decode_words() would refuse these frames.
    void check_words(const int8_t* words, size_t frames) const;

    //! The datapath words that decode() starts from: frames * n in, as many out.
    void quantise(const float* soft, size_t frames, int8_t* words) const;

    //! Every top-level step of decode_words() on one frame.
    std::vector<ProjectionTrace> trace_words(const std::vector<int8_t>& frame) const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

//! Every algorithm name.
REEDMULLER_API std::vector<std::string> algorithms();

//! The back ends that this CPU can run, fastest first.
REEDMULLER_API std::vector<std::string> backends();

} // namespace gr::reedmuller
