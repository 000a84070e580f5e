// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * Preloaded over the ALSA library, this gives its null device the habits of a sound card.
 *
 * CARD_RATE    its true samples a second
 * CARD_ADMITS  if set, it says that this is its nearest rate
 * CARD_QUEUE   the samples that it takes before it plays any; it drops them when it is closed
 * CARD_STALLS  the seconds after which it moves no more samples
 *
 * What it has played is in the file "played.raw", as one channel of 32 bits.
 */
#include "air.h"

#include <dlfcn.h>

#include <deque>

using namespace stand_in;

namespace {

double true_rate() { return std::stod(variable("CARD_RATE", "48000")); }

template <typename Function>
Function* original(Function* /*ours*/, const char* name)
{
    return reinterpret_cast<Function*>(dlsym(dlopen("libasound.so.2", RTLD_NOW), name));
}

//! Waits until `frames` more fit a queue of `queue` frames. Time in which it ran dry is lost.
void keep_pace(unsigned long frames, double queue)
{
    static const double began = now();
    static double due = began;
    due = std::max(due, now() - 0.3) + static_cast<double>(frames) / true_rate();
    pause_for(due - queue / true_rate() - now());
    while (now() - began > std::stod(variable("CARD_STALLS", "inf"))) {
        pause_for(1);
    }
}

} // namespace

extern "C" int snd_pcm_hw_params_set_rate_near(void* pcm, void* choices, unsigned* rate, int* side)
{
    if (!variable("CARD_ADMITS").empty()) {
        *rate = static_cast<unsigned>(true_rate());
    }
    return original(snd_pcm_hw_params_set_rate_near, __func__)(pcm, choices, rate, side);
}

extern "C" long snd_pcm_readi(void* pcm, void* samples, unsigned long frames)
{
    keep_pace(frames, 0);
    return original(snd_pcm_readi, __func__)(pcm, samples, frames);
}

extern "C" long snd_pcm_writei(void* /*pcm*/, const int32_t* samples, unsigned long frames)
{
    static const size_t depth = std::stoul(variable("CARD_QUEUE", "4800"));
    static std::deque<int32_t> queue;
    static std::ofstream played("played.raw", std::ios::binary);
    keep_pace(frames, static_cast<double>(depth));
    queue.insert(queue.end(), samples, samples + frames);
    for (; queue.size() > depth; queue.pop_front()) {
        played.write(reinterpret_cast<const char*>(&queue.front()), sizeof(int32_t));
    }
    played.flush();
    return static_cast<long>(frames);
}
