// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/compiler.h"

#include <gnuradio/reedmuller/soft_frames.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <functional>
#include <vector>

namespace gr::reedmuller {
namespace {

//! Below this, the products that a decoder forms would leave a float's range.
constexpr double least_size = 1e-20;

//! Returns whether any value is of an odd size. Zero and NaN are ordinary, and infinity is not.
REEDMULLER_VECTOR_CLONES
bool convert(const double* REEDMULLER_RESTRICT from, size_t count, float* REEDMULLER_RESTRICT to)
{
    int64_t odd = 0;
    for (size_t i = 0; i < count; i++) {
        const double size = std::abs(from[i]);
        odd |= static_cast<int64_t>(size > FLT_MAX) |
               (static_cast<int64_t>(size < least_size) & static_cast<int64_t>(size != 0));
        to[i] = static_cast<float>(from[i]);
    }
    return odd != 0;
}

REEDMULLER_VECTOR_CLONES
void widen(const int8_t* REEDMULLER_RESTRICT from, size_t count, float* REEDMULLER_RESTRICT to)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i];
    }
}

bool is_out_of_range(double x)
{
    return std::isfinite(x) && x != 0 && (std::abs(x) < least_size || std::abs(x) > FLT_MAX);
}

//! The largest magnitude once the top eighth, which may be outliers, is set aside.
double large_magnitude(const double* frame, size_t n)
{
    std::vector<double> magnitudes;
    for (size_t z = 0; z < n; z++) {
        if (std::isfinite(frame[z]) && frame[z] != 0) {
            magnitudes.push_back(std::abs(frame[z]));
        }
    }
    const auto chosen = magnitudes.begin() + magnitudes.size() / 8;
    std::nth_element(magnitudes.begin(), chosen, magnitudes.end(), std::greater<>());
    return *chosen;
}

void narrow_rows(const double* from, size_t frames, size_t n, float* to, int* exponents)
{
    if (!convert(from, frames * n, to)) {
        return;
    }
    for (size_t frame = 0; frame < frames; frame++, from += n, to += n) {
        if (!convert(from, n, to) || std::none_of(from, from + n, is_out_of_range)) {
            continue;
        }
        const int exponent =
            exponents ? exponents[frame] = std::ilogb(large_magnitude(from, n)) : 0;
        std::transform(from, from + n, to, [exponent](double x) {
            return static_cast<float>(
                std::isfinite(x) ? std::clamp<double>(std::ldexp(x, -exponent), -FLT_MAX, FLT_MAX)
                                 : x);
        });
    }
}

void narrow_rows(const float* from, size_t frames, size_t n, float* to, int* /*exponents*/)
{
    std::copy_n(from, frames * n, to);
}

void narrow_rows(const int8_t* from, size_t frames, size_t n, float* to, int* /*exponents*/)
{
    widen(from, frames * n, to);
}

//! A few frames at a time, so that each line of the cache is fetched once whatever the steps are.
template <typename Value>
void narrow_scattered(
    const Value* from, SoftFrames::Steps steps, size_t frames, size_t n, float* to, int* exponents)
{
    constexpr size_t group = 64;
    std::vector<Value> rows(std::min(group, frames) * n);
    for (size_t first = 0; first < frames; first += group) {
        const size_t count = std::min(group, frames - first);
        for (size_t z = 0; z < n; z++) {
            const Value* column = from + static_cast<ptrdiff_t>(first) * steps.frame +
                                  static_cast<ptrdiff_t>(z) * steps.value;
            for (size_t frame = 0; frame < count; frame++) {
                rows[frame * n + z] = column[static_cast<ptrdiff_t>(frame) * steps.frame];
            }
        }
        narrow_rows(rows.data(), count, n, to + first * n, exponents ? exponents + first : nullptr);
    }
}

} // namespace

SoftFrames SoftFrames::after(size_t frames, size_t n) const
{
    const ptrdiff_t skipped =
        static_cast<ptrdiff_t>(frames) * (steps ? steps->frame : static_cast<ptrdiff_t>(n));
    return std::visit([&](const auto* values) { return SoftFrames(values + skipped, steps); },
                      first);
}

const float* SoftFrames::as_floats() const
{
    const auto* floats = std::get_if<const float*>(&first);
    return floats && !steps ? *floats : nullptr;
}

void SoftFrames::narrow(size_t frames, size_t n, float* floats, int* exponents) const
{
    if (exponents) {
        std::fill_n(exponents, frames, 0);
    }
    std::visit(
        [&](const auto* values) {
            if (steps) {
                narrow_scattered(values, *steps, frames, n, floats, exponents);
            } else {
                narrow_rows(values, frames, n, floats, exponents);
            }
        },
        first);
}

} // namespace gr::reedmuller
