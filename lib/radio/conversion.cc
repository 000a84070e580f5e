// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/conversion.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::reedmuller::radio {
namespace {

//! Larger than any real sample. The receiver treats NaN and the like as erasures too.
constexpr float huge_part = 1e15F;

//! The largest size of any I or Q, or NaN. Sizes compare as their bits do, which vectorises.
float peak_of(const Samples& samples)
{
    const auto* parts = reinterpret_cast<const float*>(samples.data());
    int32_t most = 0;
    for (size_t i = 0; i < 2 * samples.size(); i++) {
        int32_t bits = 0;
        std::memcpy(&bits, &parts[i], sizeof bits);
        most = std::max(most, bits & INT32_MAX);
    }
    float peak = 0;
    std::memcpy(&peak, &most, sizeof peak);
    return peak;
}

} // namespace

void Mixer::shift(Sample* samples, size_t count, double cycles_per_sample)
{
    if (cycles_per_sample != 0) {
        link::rotate(samples, count, cycles_per_sample, d_cycles);
        d_cycles = std::fmod(d_cycles + cycles_per_sample * count, 1.0);
    }
}

void inspect(Samples& samples, SampleCounts& counts)
{
    const auto reaches = [](Sample sample, float size) {
        return !(std::abs(sample.real()) < size && std::abs(sample.imag()) < size);
    };
    counts.samples += samples.size();
    const float peak = peak_of(samples);
    // Floats that go beyond 1 have no full scale.
    if (peak >= 0.99F && peak <= 1.01F) {
        counts.clipped += std::count_if(samples.begin(), samples.end(),
                                        [&](Sample sample) { return reaches(sample, 0.99F); });
    }
    if (peak < huge_part) {
        return;
    }
    for (Sample& sample : samples) {
        if (reaches(sample, huge_part)) {
            sample = {};
            counts.invalid++;
        }
    }
}

bool limit(Samples& samples)
{
    // Drivers cast with no check, and some of them wrap round at exactly 1.
    constexpr float most = 0.999F;
    const float peak = peak_of(samples);
    if (peak <= most) {
        return false;
    }
    const auto limited = [&](float part) {
        return std::isnan(part) ? 0 : std::clamp(part, -most, most);
    };
    for (Sample& sample : samples) {
        sample = { limited(sample.real()), limited(sample.imag()) };
    }
    return !(peak <= 1);
}

} // namespace gr::reedmuller::radio
