// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/frame_source.h"

#include "code/packed_code.h"
#include "common/bits.h"
#include "simulation/read_blocks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace gr::reedmuller {
namespace {

enum Substream : uint32_t { messages, noise, fading };

//! Samples made in one pass: few enough to stay in the first-level cache, but a whole frame.
size_t samples_per_pass(const Code& code)
{
    return size_t{ 1 } << std::max(12, ceil_log2(code.n()));
}

//! Each level has its own streams, so a curve's points are independent.
RandomStream stream_for(const Channel& channel, uint64_t seed, Substream substream)
{
    const double level = channel.level();
    uint64_t level_bits = 0;
    std::memcpy(&level_bits, &level, sizeof level_bits);
    return RandomStream(seed, level_bits, substream);
}

constexpr std::array<uint32_t, 32> single_bits = [] {
    std::array<uint32_t, 32> masks{};
    for (size_t i = 0; i < masks.size(); i++) {
        masks[i] = 1U << i;
    }
    return masks;
}();

//! Calls visit(i, bit i) for the first `count` bits, in loops that vectorise.
template <typename Visit>
[[gnu::always_inline]] inline void
for_each_bit(const uint32_t* words, size_t count, const Visit& visit)
{
    size_t first = 0;
    for (; first + 32 <= count; first += 32) {
        const uint32_t word = words[first / 32];
        for (size_t i = 0; i < 32; i++) {
            visit(first + i, (word & single_bits[i]) != 0);
        }
    }
    for (size_t i = first; i < count; i++) {
        visit(i, (words[i / 32] & single_bits[i % 32]) != 0);
    }
}

constexpr float symbol(bool bit) { return bit ? 1.0F : -1.0F; }

//! Gives each bit of the words a byte of its own, in the order that is cheapest.
REEDMULLER_VECTOR_CLONES
void spread_bits(const uint32_t* REEDMULLER_RESTRICT words,
                 size_t count,
                 uint32_t* REEDMULLER_RESTRICT bytes)
{
    for (int shift = 0; shift < 8; shift++) {
        for (size_t i = 0; i < count; i++) {
            bytes[shift * count + i] = words[i] >> shift & 0x01010101;
        }
    }
}

REEDMULLER_VECTOR_CLONES
void add_symbols(const uint32_t* sent, size_t count, float sigma, float* noise)
{
    for_each_bit(sent, count,
                 [=](size_t i, bool bit) { noise[i] = noise[i] * sigma + symbol(bit); });
}

//! The matched filter's output h (h x + noise), with two Gaussian values for each fade h.
template <size_t BitsPerSymbol, size_t Skipped = 0>
[[gnu::always_inline]] inline void
fade(const uint32_t* sent, size_t count, float sigma, const float* fades, float* noise)
{
    for_each_bit(sent, count, [=](size_t i, bool bit) {
        const float* parts = fades + (Skipped + i) / BitsPerSymbol * 2;
        const float power = (parts[0] * parts[0] + parts[1] * parts[1]) / 2;
        noise[i] = noise[i] * sigma * std::sqrt(power) + power * symbol(bit);
    });
}

REEDMULLER_VECTOR_CLONES
void add_faded_symbols(const uint32_t* sent,
                       size_t count,
                       float sigma,
                       size_t bits_per_symbol,
                       bool starts_inside_symbol,
                       const float* REEDMULLER_RESTRICT fades,
                       float* REEDMULLER_RESTRICT noise)
{
    if (bits_per_symbol == 1) {
        fade<1>(sent, count, sigma, fades, noise);
    } else if (starts_inside_symbol) {
        fade<2, 1>(sent, count, sigma, fades, noise);
    } else {
        fade<2>(sent, count, sigma, fades, noise);
    }
}

//! Multiplies a symbol by `damage` where its uniform word is below `threshold` / 2^31.
REEDMULLER_VECTOR_CLONES
void damage_symbols(const uint32_t* sent,
                    size_t count,
                    const uint32_t* uniform,
                    uint32_t threshold,
                    float damage,
                    float* soft)
{
    for_each_bit(sent, count, [=](size_t i, bool bit) {
        // Adding 0 turns -0 into 0, whose sign would give an erased bit away.
        soft[i] = symbol(bit) * (uniform[i] >> 1 < threshold ? damage : 1.0F) + 0.0F;
    });
}

} // namespace

FrameSource::FrameSource(const Code& code, const Channel& channel, uint64_t seed)
    : d_code(code),
      d_channel(channel),
      d_sigma(static_cast<float>(noise_sigma(channel.level(), code.rate()))),
      d_messages(stream_for(channel, seed, messages)),
      d_noise(stream_for(channel, seed, noise)),
      d_fading(stream_for(channel, seed, fading)),
      d_words(samples_per_pass(code)),
      d_fades(2 * d_words.size() + 2),
      d_sent(d_words.size() / 32)
{
    if (const int width = channel.bits_per_symbol(); width > 2) {
        const bool fades = channel.kind() == Channel::Kind::rayleigh;
        d_symbols.emplace(width, 2.0 * d_sigma * d_sigma / width, d_noise,
                          fades ? std::optional(d_fading) : std::nullopt);
    }
}

void FrameSource::generate(uint64_t first, size_t frames, uint8_t* bits, float* soft)
{
    if (d_symbols) {
        generate_symbols(first, frames, bits, soft);
        return;
    }
    const size_t n = d_code.n();
    const size_t k = d_code.k();
    const size_t frames_per_pass = d_words.size() / n;
    draw_messages(first * k, frames * k, bits);
    for (size_t done = 0; done < frames;) {
        // Passes start at multiples of their size, where the streams' blocks do.
        const size_t count =
            std::min(frames - done, frames_per_pass - (first + done) % frames_per_pass);
        encode(bits + done * k, count);
        transmit((first + done) * n, count * n, soft + done * n);
        done += count;
    }
}

//! Codewords go end to end, so a symbol may carry bits of two. But as many frames as a symbol has
//! bits fill whole symbols, so passes start and end at multiples of that.
void FrameSource::generate_symbols(uint64_t first, size_t frames, uint8_t* bits, float* soft)
{
    constexpr size_t symbols_per_pass = 4096;
    const size_t n = d_code.n();
    const size_t k = d_code.k();
    const size_t width = d_channel.bits_per_symbol();
    for (size_t done = 0; done < frames;) {
        const size_t skipped = (first + done) % width;
        const uint64_t start = first + done - skipped;
        const size_t groups =
            std::min(ceil_div(symbols_per_pass, n), ceil_div(skipped + frames - done, width));
        const size_t sent = groups * width;
        d_pass_bits.resize(sent * k);
        d_unpacked.resize(sent * n);
        d_pass_soft.resize(sent * n);
        draw_messages(start * k, sent * k, d_pass_bits.data());
        d_code.encode(d_pass_bits.data(), sent, d_unpacked.data());
        d_symbols->transmit(d_unpacked.data(), start / width * n, groups * n, d_pass_soft.data());

        const size_t taken = std::min(sent - skipped, frames - done);
        std::copy_n(&d_pass_bits[skipped * k], taken * k, bits + done * k);
        std::copy_n(&d_pass_soft[skipped * n], taken * n, soft + done * n);
        done += taken;
    }
}

void FrameSource::draw_messages(uint64_t first_bit, size_t count, uint8_t* bits)
{
    constexpr size_t words = RandomStream::block_size;
    constexpr size_t bits_per_block = 32 * words;
    std::array<uint32_t, bits_per_block / 4> bytes;
    read_blocks<bits_per_block>(first_bit, count, bits, [&](uint64_t block, uint8_t* whole) {
        d_messages.words(block * words, words, d_words.data());
        spread_bits(d_words.data(), words, bytes.data());
        std::memcpy(whole, bytes.data(), bits_per_block);
    });
}

void FrameSource::encode(const uint8_t* bits, size_t frames)
{
    const size_t n = d_code.n();
    const size_t k = d_code.k();
    std::fill(d_sent.begin(), d_sent.end(), 0);
    if (d_code.layer()) {
        d_unpacked.resize(frames * n);
        d_code.encode(bits, frames, d_unpacked.data());
        for (size_t i = 0; i < d_unpacked.size(); i++) {
            d_sent[i / 32] |= uint32_t{ d_unpacked[i] } << (i % 32);
        }
        return;
    }
    const PackedCode& packed = d_code.packed();
    PackedWord words;
    const size_t most = words.size() / packed.limbs();
    for (size_t first = 0; first < frames; first += most) {
        const size_t count = std::min(most, frames - first);
        packed.encode(bits + first * k, words.data(), count);
        if (n >= 64) {
            std::memcpy(&d_sent[first * n / 32], words.data(), count * n / 8);
            continue;
        }
        for (size_t i = 0, at = first * n; i < count; i++, at += n) {
            d_sent[at / 32] |= static_cast<uint32_t>(words[i]) << (at % 32);
        }
    }
}

void FrameSource::transmit(uint64_t first_sample, size_t samples, float* soft)
{
    const Channel::Kind kind = d_channel.kind();
    if (kind == Channel::Kind::bsc || kind == Channel::Kind::bec) {
        d_noise.words(first_sample, samples, d_words.data());
        const auto threshold = static_cast<uint32_t>(std::llround(d_channel.level() * 0x1p31));
        damage_symbols(d_sent.data(), samples, d_words.data(), threshold,
                       kind == Channel::Kind::bsc ? -1 : 0, soft);
        return;
    }
    d_noise.gaussians(first_sample, samples, soft);
    if (kind == Channel::Kind::awgn) {
        add_symbols(d_sent.data(), samples, d_sigma, soft);
        return;
    }
    const size_t per_symbol = d_channel.bits_per_symbol();
    // With an odd n, a pass can start or end in the middle of a symbol.
    const size_t skipped = first_sample % per_symbol;
    d_fading.gaussians(first_sample / per_symbol * 2, ceil_div(skipped + samples, per_symbol) * 2,
                       d_fades.data());
    add_faded_symbols(d_sent.data(), samples, d_sigma, per_symbol, skipped != 0, d_fades.data(),
                      soft);
}

} // namespace gr::reedmuller
