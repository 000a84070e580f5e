// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/modem/symbol_map.h"

#include "common/bits.h"
#include "common/refuse.h"

#include <cmath>

namespace gr::reedmuller::link {

std::complex<float> turn_between(std::complex<float> earlier, std::complex<float> later)
{
    const double a = earlier.real(), b = earlier.imag(), c = later.real(), d = later.imag();
    // In Gaussian noise this is also close to the true weight of the product, where that is small.
    const double scale = 1 / std::sqrt(0.5 * (a * a + b * b + c * c + d * d) + 1e-200);
    return { static_cast<float>(scale * (c * a + d * b)),
             static_cast<float>(scale * (d * a - c * b)) };
}

SymbolMap::SymbolMap(const StockConstellation& constellation, bool differential)
    : d_points(constellation.points),
      d_steps(constellation.indices),
      d_bits(floor_log2(d_steps.size()))
{
    if (constellation.samples != 1) {
        refuse("the deframer takes one sample a symbol, but this constellation has ",
               constellation.samples, "; use the soft demapper and a deframer of soft values");
    }
    require_range("the bits of a symbol", static_cast<long long>(d_bits), 1, 12);
    if (!differential) {
        return;
    }
    // Points are often typed with three digits.
    const float tolerance = 0.02F * std::abs(d_points[0]);
    const std::complex<float> step = d_points[1] / d_points[0];
    d_observation = Observation::turn;
    for (size_t i = 0; i < d_steps.size(); i++) {
        if (!(std::abs(std::abs(d_points[i]) - std::abs(d_points[0])) < tolerance)) {
            refuse("differential coding has a meaning only for PSK, and these points differ in "
                   "size; turn it off here and in the modulator");
        }
        if (std::abs(d_points[(i + 1) % d_steps.size()] - d_points[i] * step) > tolerance) {
            d_observation = Observation::pair;
        }
    }
}

size_t SymbolMap::append(size_t value, size_t before, Samples& observations) const
{
    if (d_observation == Observation::symbol) {
        observations.push_back(d_points[d_steps[value]]);
        return d_steps[value];
    }
    const size_t index = (before + d_steps[value]) % d_steps.size();
    if (d_observation == Observation::turn) {
        observations.push_back(turn_between(d_points[before], d_points[index]));
    } else {
        observations.insert(observations.end(), { d_points[before], d_points[index] });
    }
    return index;
}

Samples SymbolMap::alphabet() const
{
    Samples observations;
    for (size_t value = 0; value < d_steps.size(); value++) {
        for (size_t start = 0; start < starts(); start++) {
            append(value, start, observations);
        }
    }
    return observations;
}

Samples SymbolMap::observations(const uint8_t* bits, size_t count, size_t start) const
{
    Samples observations;
    for (size_t i = 0, index = start; i < count; i++) {
        size_t value = 0;
        for (size_t bit = 0; bit < d_bits; bit++) {
            value = 2 * value + *bits++;
        }
        index = append(value, index, observations);
    }
    return observations;
}

} // namespace gr::reedmuller::link
