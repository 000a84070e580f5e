// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/conditioning.h"

#include "common/float_bits.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

namespace gr::reedmuller {
namespace {

struct Census {
    //! The largest ordinary magnitude.
    float peak = 0;
    int ordinary = 0;
    //! Infinite and huge values.
    int certain = 0;
    //! Of the ordinary magnitudes.
    double sum = 0;
};

Census take_census(const float* soft, int n)
{
    Census census;
    for (int z = 0; z < n; z++) {
        if (std::isfinite(soft[z])) {
            census.peak = std::max(census.peak, std::abs(soft[z]));
            census.sum += std::abs(soft[z]);
            census.ordinary++;
        } else if (std::isinf(soft[z])) {
            census.certain++;
        }
    }
    return census;
}

bool may_have_huge_values(const float* soft, int n, const Census& census)
{
    const double peak = census.peak;
    if (census.sum > no_huge_mean * peak * n) {
        return n < 8;
    }
    double capped = 0;
    for (int z = 0; z < n; z++) {
        const double size = std::abs(soft[z]);
        capped += size <= peak ? std::min(size, huge_screen_cap * peak) : 0;
    }
    return n < 8 || capped <= no_huge_capped_mean * peak * n;
}

//! Counts the largest set of values that are huge by `huge_ratio` as certain.
void set_outliers_aside(const float* soft, int n, Census& census)
{
    std::vector<float> sizes;
    sizes.reserve(n);
    for (int z = 0; z < n; z++) {
        if (std::abs(soft[z]) <= census.peak && soft[z] != 0) {
            sizes.push_back(std::abs(soft[z]));
        }
    }
    const auto count = static_cast<int>(sizes.size());
    if (count < 2) {
        return;
    }
    const int most = std::max(1, count / 8);
    std::partial_sort(sizes.begin(), sizes.begin() + most + 1, sizes.end(), std::greater<>());
    // A handful of values can all be small by chance, so they need a wider gap.
    const double ratio = count < 16 ? std::max(100, 1 << (32 / count)) : huge_ratio;
    double rest = std::accumulate(sizes.begin() + most, sizes.end(), 0.0);
    for (int huge = most; huge > 0; rest += sizes[--huge]) {
        if (sizes[huge - 1] > ratio * rest / (count - huge)) {
            census = { sizes[huge], census.ordinary - huge, census.certain + huge, rest };
            return;
        }
    }
}

//! Counts the values that are huge by `known_ratio` as certain.
void set_known_bits_aside(const float* soft, int n, Census& census)
{
    Census rest{ 0, census.ordinary, census.certain, 0 };
    int others = 0;
    for (int z = 0; z < n; z++) {
        const float size = std::abs(soft[z]);
        if (size == census.peak) {
            rest.ordinary--;
            rest.certain++;
        } else if (size < census.peak) {
            if (size > census.peak / known_ratio) {
                return;
            }
            rest.peak = std::max(rest.peak, size);
            rest.sum += size;
            others += size > 0 ? 1 : 0;
        }
    }
    if (others >= 2) {
        census = rest;
    }
}

/*!
 * The peak of a frame that plainly has no certain value, or else 0. If 3/8 of the values exceed an
 * eighth of the peak, the mean without any eighth of them is above 1/28 of it, so none is huge.
 */
REEDMULLER_VECTOR_CLONES
float plain_peak(const float* soft, int n)
{
    uint32_t peak = 0;
    for (int z = 0; z < n; z++) {
        peak = std::max(peak, bits_of(soft[z]) & ~sign_bit);
    }
    const uint32_t eighth = bits_of(float_of(peak) / 8);
    int large = 0;
    int large_below_peak = 0;
    int small = 0;
    for (int z = 0; z < n; z++) {
        const uint32_t size = bits_of(soft[z]) & ~sign_bit;
        large += size > eighth ? 1 : 0;
        large_below_peak += size > eighth && size < peak ? 1 : 0;
        small += size <= eighth && size != 0 ? 1 : 0;
    }
    const bool may_have_known_bits = large_below_peak == 0 && small > 0;
    const bool is_plain = peak <= bits_of(FLT_MAX) && 8 * large >= 3 * n && !may_have_known_bits;
    return is_plain ? float_of(peak) : 0;
}

Census census_without_huge_values(const float* soft, int n)
{
    Census census = take_census(soft, n);
    set_known_bits_aside(soft, n, census);
    if (may_have_huge_values(soft, n, census)) {
        set_outliers_aside(soft, n, census);
    }
    return census;
}

//! What stands in for a certain value in a scaled floating-point frame.
float certainty(const InputFormat& format, const Census& census, float peak)
{
    if (format.certainty_outweighs) {
        return 2 * static_cast<float>(format.n) * peak;
    }
    // A projection decoder averages each value into all the others, so a few huge ones
    // would drown the rest. The level rises with the share of certain values instead.
    return peak * (1 + 2 * static_cast<float>(census.certain) /
                           static_cast<float>(std::max(census.ordinary, 1)));
}

int64_t rounded_magnitude_sum(const float* values, int n, float peak)
{
    int64_t sum = 0;
    for (int z = 0; z < n; z++) {
        if (std::abs(values[z]) <= peak) {
            sum += std::lrint(std::abs(values[z]));
        }
    }
    return sum;
}

} // namespace

float largest_ordinary(const float* soft, int n)
{
    const float peak = plain_peak(soft, n);
    return peak > 0 ? peak : census_without_huge_values(soft, n).peak;
}

double condition_frame(const InputFormat& format, const float* soft, float* values)
{
    const Census census =
        format.gain == 0 ? census_without_huge_values(soft, format.n) : take_census(soft, format.n);
    const float peak = census.peak > 0 ? census.peak : 1;
    const double scale =
        format.gain > 0 ? 1 : std::ldexp(1.0, peak_exponent - 1 - std::ilogb(peak));
    for (int z = 0; z < format.n; z++) {
        const double scaled = soft[z] * scale;
        values[z] = static_cast<float>(std::clamp<double>(scaled, -FLT_MAX, FLT_MAX)) * format.sign;
    }
    const auto scaled_peak = static_cast<float>(peak * scale);

    float gain = 1;
    auto bound = static_cast<float>(format.limit);
    if (format.limit == 0) {
        bound = certainty(format, census, scaled_peak);
    } else if (format.gain > 0) {
        gain = format.gain;
    } else {
        gain = automatic_gain(format, rounded_magnitude_sum(values, format.n, scaled_peak),
                              census.ordinary);
    }
    for (int z = 0; z < format.n; z++) {
        const float value = std::isnan(values[z]) ? 0 : std::clamp(values[z] * gain, -bound, bound);
        values[z] = format.limit == 0 ? value : std::rint(value);
    }
    return format.sign / (scale * gain);
}

} // namespace gr::reedmuller
