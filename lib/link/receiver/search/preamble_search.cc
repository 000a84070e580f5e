// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/preamble_search.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! What the sum of that many lags passes once in 100 times, in noise.
float screen_threshold(size_t lags)
{
    const auto count = static_cast<float>(lags);
    return count + 2.33F * std::sqrt(count) + 1.35F;
}

} // namespace

PreambleSearch::PreambleSearch(const BurstFormat& format, double threshold)
    : d_signs(format.preamble),
      d_least_match(static_cast<float>(threshold / format.preamble)),
      d_forward(static_cast<int>(2 * block_symbols())),
      d_inverse(static_cast<int>(2 * block_symbols())),
      d_spectrum(static_cast<int>(2 * format.preamble))
{
    const Samples head = format.preamble_and_blank_header();
    std::transform(head.data(), head.data() + format.preamble, d_signs.begin(),
                   [](Sample symbol) { return symbol.real(); });
    std::fill_n(d_spectrum.get_inbuf(), 2 * format.preamble, Sample());

    // A longer preamble is for weaker signals, of which each product says less.
    const size_t size = 2 * block_symbols();
    for (size_t lag = 1; 8 * lag * lag <= format.preamble; lag++) {
        const size_t products = format.preamble - lag;
        const auto scale = static_cast<float>(1 / std::sqrt(products) / size);
        std::fill_n(d_forward.get_inbuf(), size, Sample());
        for (size_t i = 0; i < products; i++) {
            d_forward.get_inbuf()[2 * i] = scale * d_signs[i] * d_signs[i + lag];
        }
        d_forward.execute();
        d_lag_spectra.emplace_back(d_forward.get_outbuf(), d_forward.get_outbuf() + size);
    }
}

std::vector<Sighting> PreambleSearch::search(const Samples& halves, const Scope& scope)
{
    screen(halves, scope);
    const float threshold = screen_threshold(scope.lags);
    std::vector<Sighting> sightings;
    for (size_t i = scope.first; i < scope.end; i++) {
        if (d_screen[i] > threshold) {
            const Sighting sighting = examine(halves, i, scope);
            if (sighting.match > d_least_match) {
                sightings.push_back(sighting);
            }
        }
    }
    return sightings;
}

void PreambleSearch::screen(const Samples& halves, const Scope& scope)
{
    const size_t size = halves.size();
    d_screen.assign(scope.end, 0);
    for (size_t lag = 1; lag <= scope.lags; lag++) {
        Sample* products = d_forward.get_inbuf();
        volk_32fc_x2_multiply_conjugate_32fc(products, &halves[2 * lag], halves.data(),
                                             size - 2 * lag);
        std::fill(products + size - 2 * lag, products + size, Sample());
        d_forward.execute();
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), d_forward.get_outbuf(),
                                             d_lag_spectra[lag - 1].data(), size);
        d_inverse.execute();
        const Sample* correlation = d_inverse.get_outbuf();
        for (size_t i = 0; i < scope.end; i++) {
            d_screen[i] += std::norm(correlation[i]);
        }
    }
}

Sighting PreambleSearch::examine(const Samples& halves, size_t position, const Scope& scope)
{
    const size_t symbols = d_signs.size();
    Sample* stripped = d_spectrum.get_inbuf();
    for (size_t i = 0; i < symbols; i++) {
        stripped[i] = halves[position + 2 * i] * d_signs[i];
    }
    const float most = energy(stripped, symbols) * static_cast<float>(symbols);
    d_spectrum.execute();

    // Two bins to each turn over the preamble lose 0.9 dB midway between them.
    const auto bins = static_cast<long>(2 * symbols);
    float best = 0;
    long best_bin = 0;
    for (long bin = std::lrint(scope.lowest * bins), last = std::lrint(scope.highest * bins);
         bin <= last; bin++) {
        const float power = std::norm(d_spectrum.get_outbuf()[bin < 0 ? bin + bins : bin]);
        if (power > best) {
            best = power;
            best_bin = bin;
        }
    }
    return { static_cast<double>(position), static_cast<double>(best_bin) / bins,
             best > 0 ? best / most : 0 };
}

} // namespace gr::reedmuller::link
