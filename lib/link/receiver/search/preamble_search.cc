// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/preamble_search.h"

#include "common/compiler.h"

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

//! The first place from `first` whose value is above `threshold`, or `end`.
REEDMULLER_VECTOR_CLONES
size_t next_above(const float* values, size_t first, size_t end, float threshold)
{
    constexpr size_t run = 16;
    for (; first + run <= end; first += run) {
        int above = 0;
        REEDMULLER_DO_NOT_UNROLL
        for (size_t i = 0; i < run; i++) {
            above += static_cast<int>(values[first + i] > threshold);
        }
        if (above > 0) {
            break;
        }
    }
    while (first < end && values[first] <= threshold) {
        first++;
    }
    return first;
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
    for (size_t i = 1; i < d_signs.size(); i += 2) {
        d_signs[i] = -d_signs[i];
    }
}

std::vector<Sighting> PreambleSearch::search(const Sample* halves, const Scope& scope)
{
    screen(halves, scope);
    const float threshold = screen_threshold(scope.lags);
    std::vector<Sighting> sightings;
    const auto next = [&](size_t from) {
        return next_above(d_screen.data(), from, scope.end, threshold);
    };
    for (size_t i = next(scope.first); i < scope.end; i = next(i + 1)) {
        if (const auto sighting = examine(halves, i, scope)) {
            sightings.push_back(*sighting);
        }
    }
    return sightings;
}

void PreambleSearch::screen(const Sample* halves, const Scope& scope)
{
    const size_t size = 2 * block_symbols();
    d_screen.assign(scope.end, 0);
    for (size_t lag = 1; lag <= scope.lags; lag++) {
        Sample* products = d_forward.get_inbuf();
        volk_32fc_x2_multiply_conjugate_32fc(products, &halves[2 * lag], halves, size - 2 * lag);
        std::fill(products + size - 2 * lag, products + size, Sample());
        d_forward.execute();
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), d_forward.get_outbuf(),
                                             d_lag_spectra[lag - 1].data(), size);
        d_inverse.execute();
        add_powers(d_inverse.get_outbuf(), scope.end, d_screen.data());
    }
}

std::optional<Sighting>
PreambleSearch::examine(const Sample* halves, size_t position, const Scope& scope)
{
    const size_t symbols = d_signs.size();
    Sample* stripped = d_spectrum.get_inbuf();
    weigh_every_other(halves + position, d_signs.data(), symbols, stripped);
    const float most = energy(stripped, symbols) * static_cast<float>(symbols);
    d_spectrum.execute();

    // Two bins to each turn over the preamble lose 0.9 dB midway between them.
    const auto bins = static_cast<long>(2 * symbols);
    const long lowest = std::lrint(scope.lowest * bins);
    const long count = std::max(0L, std::lrint(scope.highest * bins) + 1 - lowest);
    const Sample* first = d_spectrum.get_outbuf() + bins / 2 + lowest;
    const float best = highest_power(first, count);
    if (best <= d_least_match * most || best == 0) {
        return std::nullopt;
    }
    const Sample* peak = std::max_element(
        first, first + count, [](Sample a, Sample b) { return std::norm(a) < std::norm(b); });
    return Sighting{ static_cast<double>(position),
                     static_cast<double>(lowest + (peak - first)) / bins, best / most };
}

} // namespace gr::reedmuller::link
