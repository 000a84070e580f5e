// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/input_buffer.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {

void InputBuffer::restart(int64_t first)
{
    d_samples.clear();
    d_first = first;
}

size_t InputBuffer::append(const Sample* samples, size_t count)
{
    const auto valid = [](Sample sample) {
        return std::abs(sample.real()) <= largest_sample &&
               std::abs(sample.imag()) <= largest_sample;
    };
    size_t invalid = 0;
    for (const Sample* end = samples + count; samples != end;) {
        const Sample* bad = std::find_if_not(samples, end, valid);
        extend(d_samples, samples, bad - samples);
        samples = std::find_if(bad, end, valid);
        if (samples != bad) {
            // Zero would be a spike against a DC offset.
            const size_t recent = std::min(d_samples.size(), 4 * d_chunk);
            const Sample mean = dc_offset(d_samples.data() + d_samples.size() - recent, recent);
            d_samples.insert(d_samples.end(), samples - bad, mean);
            invalid += samples - bad;
        }
    }
    return invalid;
}

void InputBuffer::release_before(int64_t sample)
{
    // Waiting until half can go keeps the moves few.
    const int64_t spent = std::min(sample, end()) - d_first;
    if (2 * spent > static_cast<int64_t>(d_samples.size())) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_first += spent;
    }
}

Samples InputBuffer::excerpt(int64_t first, size_t count) const
{
    Samples stretch(count);
    const int64_t from = std::max(first, d_first);
    const int64_t present = std::min(first + static_cast<int64_t>(count), end()) - from;
    if (present > 0) {
        const Sample* samples = &d_samples[from - d_first];
        const Sample offset = dc_offset(samples, present);
        std::transform(samples, samples + present, &stretch[from - first],
                       [offset](Sample sample) { return sample - offset; });
    }
    return stretch;
}

Sample InputBuffer::dc_offset(const Sample* samples, size_t count) const
{
    std::complex<double> sum;
    double weights = 0;
    for (size_t first = 0, size = 0; first < count; first += size) {
        size = count - first < 2 * d_chunk ? count - first : d_chunk;
        const Sample mean = total(samples + first, size) / static_cast<float>(size);
        const double variance = energy(samples + first, size, mean) / static_cast<double>(size);
        // A constant stretch is a filled gap, which says nothing of the rest.
        if (variance > 1e-12 * std::norm(mean)) {
            sum += std::complex<double>(mean) / variance;
            weights += 1 / variance;
        }
    }
    if (weights == 0) {
        return count > 0 ? samples[0] : Sample();
    }
    return Sample(sum / weights);
}

} // namespace gr::reedmuller::link
