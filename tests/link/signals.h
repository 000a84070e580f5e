// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded signals for the tests of the receiver's stages.
#pragma once

#include "common/split_mix.h"
#include "link/format/burst_layout.h"
#include "link/format/pulse.h"
#include "link/receiver/demodulation/baseband.h"
#include "link/receiver/search/matched_filter.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {

inline double uniform(SplitMix& random)
{
    return (static_cast<double>(random() >> 11) + 0.5) / 0x1p53;
}

inline double decibels(double ratio) { return 10 * std::log10(ratio); }

inline Samples with_noise(Samples samples, double power, uint64_t seed = 1)
{
    SplitMix random(seed);
    for (Sample& sample : samples) {
        const double size = std::sqrt(-power * std::log(uniform(random)));
        sample += Sample(std::polar(size, two_pi * uniform(random)));
    }
    return samples;
}

//! `frequency` is in cycles per sample.
inline Samples with_tone(Samples samples, double amplitude, double frequency)
{
    for (size_t i = 0; i < samples.size(); i++) {
        samples[i] += Sample(std::polar(amplitude, two_pi * frequency * static_cast<double>(i)));
    }
    return samples;
}

inline Samples shifted(Samples samples, double frequency)
{
    for (size_t i = 0; i < samples.size(); i++) {
        samples[i] *= Sample(std::polar(1.0, two_pi * frequency * static_cast<double>(i)));
    }
    return samples;
}

//! The mean squared difference, from `first` up to `end`.
inline double error_power(const Samples& a, const Samples& b, size_t first, size_t end)
{
    double sum = 0;
    for (size_t i = first; i < end; i++) {
        sum += std::norm(a[i] - b[i]);
    }
    return sum / static_cast<double>(end - first);
}

//! The symbols of a BPSK burst with random data, and those of them that a receiver knows.
struct TestBurst {
    explicit TestBurst(size_t payload_bytes = 32, int version = Packet::format_version)
    {
        const BurstLayout layout(Code(7, 3), { version, 7, 3, false, false, payload_bytes });
        SplitMix random(7);
        Bits coded(128 * layout.codewords());
        std::generate(coded.begin(), coded.end(), [&] { return random() & 1; });
        sent = layout.symbols_of(coded);
        known = layout.known_symbols();
    }

    //! With the first symbol's peak at sample `first`, and as much silence after the last.
    Samples samples(int sps, size_t first) const
    {
        const std::vector<float> pulse = transmit_pulse(sps);
        Samples result(2 * first + sent.size() * sps);
        for (size_t i = 0; i < sent.size(); i++) {
            for (size_t tap = 0; tap < pulse.size(); tap++) {
                result[first + i * sps + tap - pulse.size() / 2] += sent[i] * pulse[tap];
            }
        }
        return result;
    }

    //! Of samples at `sps` whose first peak should be at symbol 100.
    Baseband baseband(const Samples& heard, int sps) const
    {
        return { MatchedFilter(sps, 512).apply(heard, (100 - Baseband::margin) * sps,
                                               sent.size() + 2 * Baseband::margin, 0) };
    }

    Samples sent;
    Samples known;
};

} // namespace gr::reedmuller::link
