// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"
#include "common/refuse.h"
#include "decoders/backends.h"
#include "decoders/false_alarm.h"
#include "decoders/frame_cost.h"
#include "decoders/noiseless.h"
#include "decoders/piecewise.h"
#include "decoders/pull.h"
#include "decoders/reference/reference.h"
#include "decoders/soft/soft_engine.h"
#include "decoders/workers.h"

#include <gnuradio/reedmuller/decoder.h>

#include <atomic>
#include <mutex>

namespace gr::reedmuller {
namespace {

Plan make_plan(const Code& code, DecoderOptions options)
{
    options.backend = resolve_backend(options.backend);
    Plan plan(code, std::move(options));
    require_noiseless_frames_right(plan);
    return plan;
}

void require_fixed_point(const Plan& plan)
{
    if (plan.sent_code().layer()) {
        refuse(plan.sent_code().name(),
               " is a layered code, and datapath words are for only a plain RM(m, r)");
    }
    if (!plan.options.fixed_point) {
        refuse("datapath words need a fixed-point decoder; give it fixed_point");
    }
}

void require_words(const Plan& plan, const int8_t* words, size_t count)
{
    require_fixed_point(plan);
    const int limit = plan.limit();
    for (size_t i = 0; i < count; i++) {
        if (std::abs(words[i]) > limit) {
            refuse(plan.options.fixed_point->name(), " words must be from ", -limit, " to ", limit,
                   ", but item ", i, " is ", int{ words[i] });
        }
    }
}

void require_posteriors_of(const Plan& plan)
{
    if (plan.gives_posteriors()) {
        return;
    }
    if (algorithm_that_runs(plan.options.algorithm, plan.code).gives_posteriors) {
        refuse("a fixed-point decoder gives no likelihoods or confidence; leave out fixed_point");
    }
    refuse(plan.options.algorithm, " gives no likelihoods or confidence for ",
           plan.sent_code().name(), "; use ensemble");
}

struct Shares {
    size_t threads;
    //! The frames in each share but the last.
    size_t size;
};

/*!
 * A share is whole vectors, and worth waking a thread for. Shares are as near as they can be to
 * the batch that an engine takes at once: smaller ones leave more lanes empty as frames stop early.
 */
Shares plan_shares(const Plan& plan, size_t frames)
{
    constexpr double least_seconds = 100e-6;
    const size_t lanes = frames_per_vector(plan);
    const auto least_vectors =
        static_cast<size_t>(std::ceil(least_seconds / frame_cost(plan).usual / lanes));
    const size_t vectors = ceil_div(frames, lanes);
    const size_t threads = std::clamp<size_t>(vectors / least_vectors, 1, plan.options.threads);
    const size_t rounds = ceil_div(frames, threads * batch_capacity(plan, lanes));
    return { threads, lanes * ceil_div(vectors, threads * std::max<size_t>(rounds, 1)) };
}

//! Soft output is slow enough that any whole vectors are worth a thread.
Shares plan_soft_shares(const Plan& plan, size_t frames)
{
    const size_t size = std::max<size_t>(64, frames_per_vector(plan));
    return { std::clamp<size_t>(frames / size, 1, plan.options.threads), size };
}

//! Whether a batch that finds its decoder busy is better off with working memory of its own.
bool repays_a_copy(const Plan& plan, size_t frames)
{
    constexpr double least_seconds = 1e-3;
    return plan.options.threads == 1 &&
           frame_cost(plan).usual * static_cast<double>(frames) > least_seconds;
}

} // namespace

struct Decoder::State {
    explicit State(const Plan& plan) : code(plan.sent_code()), plan(plan) {}

    Plan current_plan()
    {
        const std::lock_guard lock(plan_mutex);
        return plan;
    }

    //! Waits for the running batch, then replaces the plan by one with edit(options).
    template <typename Edit>
    void change_options(const Edit& edit)
    {
        const std::lock_guard lock(mutex);
        const std::lock_guard plan_lock(plan_mutex);
        DecoderOptions changed = plan.options;
        edit(changed);
        plan = make_plan(code, changed);
        engines.clear();
        soft_engines.clear();
    }

    //! Calls work(engine, first, count) until every frame is done. Hold the mutex.
    template <typename Work>
    void share_out(size_t frames, const Work& work)
    {
        const Shares shares =
            plan.options.threads == 1 ? Shares{ 1, frames } : plan_shares(plan, frames);
        while (engines.size() < shares.threads) {
            engines.push_back(std::make_unique<PiecewiseEngine>(plan));
        }
        run_shares(engines, shares, frames, work);
    }

    //! Gives each thread of `shares` one of the engines in `team`.
    template <typename Team, typename Work>
    void run_shares(Team& team, const Shares& shares, size_t frames, const Work& work)
    {
        if (shares.threads == 1) {
            work(*team[0], 0, frames);
            return;
        }
        std::atomic<size_t> next = 0;
        workers.run(shares.threads, [&](size_t thread) {
            for (size_t first = next.fetch_add(shares.size); first < frames;
                 first = next.fetch_add(shares.size)) {
                work(*team[thread], first, std::min(shares.size, frames - first));
            }
        });
    }

    //! Apart from the plan, which change_options() replaces, so reading it needs no lock.
    const Code code;
    //! Held for a whole batch.
    std::mutex mutex;
    //! Replacing the plan takes both locks, so either serves to read it.
    std::mutex plan_mutex;
    Plan plan;
    //! Built at first use, so that a Decoder which is only copied stays small.
    std::vector<std::unique_ptr<PiecewiseEngine>> engines;
    std::vector<std::unique_ptr<SoftEngine>> soft_engines;
    Workers workers;
};

Decoder::Decoder(const Code& code, const DecoderOptions& options)
    : d_state(std::make_unique<State>(make_plan(code, options)))
{
}

Decoder::Decoder(const Decoder& other)
    : d_state(std::make_unique<State>(other.d_state->current_plan()))
{
}

Decoder& Decoder::operator=(const Decoder& other)
{
    if (this != &other) {
        d_state = std::make_unique<State>(other.d_state->current_plan());
    }
    return *this;
}

Decoder::~Decoder() = default;

const Code& Decoder::code() const { return d_state->code; }

DecoderOptions Decoder::options() const { return d_state->current_plan().options; }

double Decoder::first_order_decodings() const
{
    return d_state->current_plan().first_order_decodings();
}

size_t Decoder::frames_within(double seconds) const
{
    constexpr double most_vectors = 1 << 20;
    const Plan plan = d_state->current_plan();
    const size_t lanes = frames_per_vector(plan);
    const double vectors = seconds / frame_cost(plan).worst / static_cast<double>(lanes);
    // Pulled members run a frame at a time, so a vector that could take far too long is cut.
    if (plan.method == Method::ensemble && pull::climbs(plan) && 4 * vectors < 1) {
        return static_cast<size_t>(std::max(1.0, 4 * vectors * lanes)) * plan.options.threads;
    }
    const auto whole = static_cast<size_t>(vectors >= 1 ? std::min(vectors, most_vectors) : 1);
    return whole * lanes * plan.options.threads;
}

void Decoder::set_options(const DecoderOptions& options)
{
    d_state->change_options([&](DecoderOptions& changed) { changed = options; });
}

void Decoder::set_iterations(int iterations)
{
    d_state->change_options([&](DecoderOptions& changed) { changed.iterations = iterations; });
}

void Decoder::set_members(int members)
{
    d_state->change_options([&](DecoderOptions& changed) { changed.members = members; });
}

void Decoder::set_gain(std::optional<double> gain)
{
    d_state->change_options([&](DecoderOptions& changed) {
        if (!changed.fixed_point) {
            refuse("only a fixed-point decoder has an input gain; give it fixed_point");
        }
        changed.fixed_point = FixedPoint(changed.fixed_point->integer_bits(),
                                         changed.fixed_point->fraction_bits(), gain);
    });
}

void Decoder::decode(const SoftFrames& soft, size_t frames, const DecodeOutputs& outputs)
{
    std::unique_lock lock(d_state->mutex, std::try_to_lock);
    if (!lock) {
        if (repays_a_copy(d_state->current_plan(), frames)) {
            Decoder(*this).decode(soft, frames, outputs);
            return;
        }
        lock.lock();
    }
    d_state->share_out(frames, [&](PiecewiseEngine& engine, size_t first, size_t count) {
        engine.decode(soft.after(first, code().n()), count, outputs_from(outputs, first, code()));
    });
}

void Decoder::decode(const SoftFrames& soft, size_t frames, uint8_t* bits)
{
    DecodeOutputs outputs;
    outputs.bits = bits;
    decode(soft, frames, outputs);
}

std::vector<uint8_t> Decoder::decode(const std::vector<float>& soft)
{
    const size_t frames = code().frames_in_codewords(soft.size());
    std::vector<uint8_t> bits(frames * code().k());
    decode(soft.data(), frames, bits.data());
    return bits;
}

DecodeResult Decoder::decode_detailed(const std::vector<float>& soft)
{
    const size_t frames = code().frames_in_codewords(soft.size());
    DecodeResult result;
    result.bits.resize(frames * code().k());
    result.codewords.resize(soft.size());
    result.soft.resize(soft.size());
    result.valid.resize(frames);
    result.iterations.resize(frames);
    decode(soft.data(), frames,
           DecodeOutputs{ result.bits.data(), result.codewords.data(), result.soft.data(),
                          result.valid.data(), result.iterations.data() });
    return result;
}

void Decoder::false_alarm(const float* soft,
                          const uint8_t* bits,
                          size_t frames,
                          double* chances) const
{
    const size_t n = code().n();
    const size_t k = code().k();
    const int positive_bit = options().positive_bit;
    FalseAlarm bound;
    std::vector<uint8_t> codeword(n);
    for (size_t frame = 0; frame < frames; frame++) {
        code().encode(bits + frame * k, 1, codeword.data());
        chances[frame] =
            bound.chance(fit_of(code(), positive_bit, soft + frame * n, codeword.data()));
    }
}

bool Decoder::gives_posteriors() const { return d_state->current_plan().gives_posteriors(); }

void Decoder::require_posteriors() const { require_posteriors_of(d_state->current_plan()); }

void Decoder::decode_soft(const float* llr, size_t frames, const SoftOutputs& outputs)
{
    const std::lock_guard lock(d_state->mutex);
    require_posteriors_of(d_state->plan);
    const Shares shares = plan_soft_shares(d_state->plan, frames);
    while (d_state->soft_engines.size() < shares.threads) {
        d_state->soft_engines.push_back(std::make_unique<SoftEngine>(d_state->plan));
    }
    d_state->run_shares(d_state->soft_engines, shares, frames,
                        [&](SoftEngine& engine, size_t first, size_t count) {
                            engine.decode(llr + first * code().n(), count,
                                          soft_outputs_from(outputs, first, code()));
                        });
}

SoftResult Decoder::decode_soft(const std::vector<float>& llr)
{
    const size_t frames = code().frames_in_codewords(llr.size());
    const size_t message_bits = frames * code().k();
    SoftResult result{ std::vector<uint8_t>(message_bits), std::vector<float>(llr.size()),
                       std::vector<float>(message_bits), std::vector<double>(frames) };
    decode_soft(llr.data(), frames,
                { result.bits.data(), result.llr.data(), result.message_llr.data(),
                  result.confidence.data() });
    return result;
}

void Decoder::decode_words(const int8_t* words, size_t frames, int8_t* decoded)
{
    const size_t n = code().n();
    const std::lock_guard lock(d_state->mutex);
    require_words(d_state->plan, words, frames * n);
    d_state->share_out(frames, [&](PiecewiseEngine& engine, size_t first, size_t count) {
        engine.engine().decode_words(words + first * n, count, decoded + first * n);
    });
}

std::vector<int8_t> Decoder::decode_words(const std::vector<int8_t>& words)
{
    std::vector<int8_t> decoded(words.size());
    decode_words(words.data(), code().frames_in_codewords(words.size()), decoded.data());
    return decoded;
}

void Decoder::check_words(const int8_t* words, size_t frames) const
{
    require_words(d_state->current_plan(), words, frames * code().n());
}

void Decoder::quantise(const float* soft, size_t frames, int8_t* words) const
{
    const Plan plan = d_state->current_plan();
    require_fixed_point(plan);
    const InputFormat format = plan.input_format();
    std::vector<float> values(format.n);
    for (size_t frame = 0; frame < frames; frame++) {
        condition_frame(format, soft + frame * format.n, values.data());
        std::copy(values.begin(), values.end(), words + frame * format.n);
    }
}

std::vector<ProjectionTrace> Decoder::trace_words(const std::vector<int8_t>& frame) const
{
    const Plan plan = d_state->current_plan();
    if (!plan.projects()) {
        refuse(plan.options.algorithm, " on ", code().name(), " has no projections to trace");
    }
    if (code().frames_in_codewords(frame.size()) != 1) {
        refuse("a trace takes one frame of ", code().n(), " words, not ", frame.size());
    }
    require_words(plan, frame.data(), frame.size());
    return reference::trace_words(plan, frame);
}

} // namespace gr::reedmuller
