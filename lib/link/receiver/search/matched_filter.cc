// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/matched_filter.h"

#include "link/format/pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {

MatchedFilter::MatchedFilter(int sps, size_t block_symbols)
    : d_sps(sps),
      d_symbols(block_symbols),
      d_forward(static_cast<int>(d_symbols * d_sps)),
      d_inverse(static_cast<int>(2 * d_symbols)),
      d_taper(2 * edge / 3 * d_sps)
{
    for (size_t i = 0; i < d_taper.size(); i++) {
        d_taper[i] = static_cast<float>(squared(std::sin(two_pi / 4 * (i + 0.5) / d_taper.size())));
    }
    const auto symbols = static_cast<double>(d_symbols);
    const auto reach = static_cast<int>(half_bandwidth * symbols);
    for (int bin = -reach; bin <= reach; bin++) {
        d_response.push_back(static_cast<float>(pulse_spectrum(bin / symbols) / symbols / sps));
    }
    std::fill_n(d_inverse.get_inbuf(), 2 * d_symbols, Sample());
}

void MatchedFilter::load(const Sample* samples)
{
    std::copy_n(samples, d_symbols * d_sps, d_forward.get_inbuf());
    transform();
}

void MatchedFilter::transform()
{
    Sample* block = d_forward.get_inbuf();
    for (size_t i = 0; i < d_taper.size(); i++) {
        block[i] *= d_taper[i];
        block[d_symbols * d_sps - 1 - i] *= d_taper[i];
    }
    d_forward.execute();
}

size_t MatchedFilter::wrapped(int bin) const
{
    const auto size = static_cast<int>(d_symbols * d_sps);
    return (bin % size + size) % size;
}

Sample* MatchedFilter::band(int bin)
{
    const Sample* spectrum = d_forward.get_outbuf();
    const auto filter = [&](int from, const float* response, size_t count, Sample* out) {
        const size_t first = wrapped(from);
        const size_t before_wrap = std::min(count, d_symbols * d_sps - first);
        weigh(spectrum + first, response, before_wrap, out);
        weigh(spectrum, response + before_wrap, count - before_wrap, out + before_wrap);
    };
    const size_t reach = d_response.size() / 2;
    Sample* tuned = d_inverse.get_inbuf();
    filter(bin, &d_response[reach], reach + 1, tuned);
    filter(bin - static_cast<int>(reach), d_response.data(), reach, tuned + 2 * d_symbols - reach);
    d_inverse.execute();
    return d_inverse.get_outbuf();
}

float MatchedFilter::band_energy(int bin)
{
    const Sample* spectrum = d_forward.get_outbuf();
    const size_t first = wrapped(bin - static_cast<int>(d_symbols / 2));
    const size_t before_wrap = std::min(d_symbols, d_symbols * d_sps - first);
    return energy(spectrum + first, before_wrap) + energy(spectrum, d_symbols - before_wrap);
}

Samples MatchedFilter::apply(const Samples& samples, size_t first, size_t symbols, double frequency)
{
    const size_t size = d_symbols * d_sps;
    const size_t step = d_symbols - 2 * edge;
    Samples halves;
    halves.reserve(2 * symbols);
    for (size_t done = 0; done < symbols; done += step) {
        const size_t start = std::min(first + done * d_sps - edge * d_sps, samples.size());
        const size_t count = std::min(size, samples.size() - start);
        Sample* block = d_forward.get_inbuf();
        std::fill(std::copy_n(samples.data() + start, count, block), block + size, Sample());
        rotate(block, count, -frequency / d_sps, -frequency * done);
        transform();
        const Sample* usable = band(0) + 2 * edge;
        halves.insert(halves.end(), usable, usable + 2 * std::min(step, symbols - done));
    }
    return halves;
}

} // namespace gr::reedmuller::link
