// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"
#include "simulation/error_counter.h"
#include "simulation/frame_source.h"

#include <gnuradio/reedmuller/simulator.h>

#include <algorithm>
#include <limits>
#include <mutex>

namespace gr::reedmuller {
namespace {

constexpr uint64_t no_limit = std::numeric_limits<uint64_t>::max();

void require_frames(uint64_t first, uint64_t frames)
{
    if (first > Simulator::max_frames || frames > Simulator::max_frames - first) {
        refuse("frames are numbered below 1e15, so ", frames, " from number ", first,
               " are too many");
    }
}

} // namespace

struct Simulator::State {
    State(const SimulatedDecoder& decoder, const Channel& channel, uint64_t seed)
        : source(decoder.code(), channel, seed), counter(decoder)
    {
    }

    std::mutex mutex;
    FrameSource source;
    ErrorCounter counter;
    std::vector<uint8_t> bits;
    std::vector<float> soft;
};

Simulator::Simulator(const SimulatedDecoder& decoder, const Channel& channel, uint64_t seed)
    : d_state(std::make_unique<State>(decoder, channel, seed))
{
}

Simulator::~Simulator() = default;

const Code& Simulator::code() const { return d_state->counter.code(); }

ErrorCounts Simulator::run(uint64_t first, uint64_t frames, uint64_t error_limit)
{
    require_frames(first, frames);
    auto& [mutex, source, counter, bits, soft] = *d_state;
    const std::lock_guard lock(mutex);
    bits.resize(counter.batch_size() * code().k());
    soft.resize(counter.batch_size() * code().n());

    const uint64_t limit = error_limit == 0 ? no_limit : error_limit;
    ErrorCounts counts;
    while (counts.frames < frames && counts.frame_errors < limit) {
        const uint64_t next = first + counts.frames;
        const size_t batch = std::min<uint64_t>(frames - counts.frames, counter.batch_size());
        source.generate(next, batch, bits.data(), soft.data());
        counter.add(bits.data(), soft.data(), next, batch, limit, counts);
    }
    return counts;
}

void Simulator::generate(uint64_t first, size_t frames, uint8_t* bits, float* soft)
{
    require_frames(first, frames);
    const std::lock_guard lock(d_state->mutex);
    d_state->source.generate(first, frames, bits, soft);
}

ErrorCounts Simulator::replay(const SimulatedDecoder& decoder,
                              const uint8_t* bits,
                              const float* soft,
                              size_t frames)
{
    const size_t n = decoder.code().n();
    const size_t k = decoder.code().k();
    if (std::any_of(bits, bits + frames * k, [](uint8_t bit) { return bit > 1; })) {
        refuse("bits must be 0 or 1");
    }
    ErrorCounter counter(decoder);
    ErrorCounts counts;
    for (size_t next = 0; next < frames; next += counter.batch_size()) {
        counter.add(bits + next * k, soft + next * n, next,
                    std::min(frames - next, counter.batch_size()), no_limit, counts);
    }
    return counts;
}

} // namespace gr::reedmuller
