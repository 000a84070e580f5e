// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::reedmuller {

//! How a frame of soft input becomes the values that a decoder starts from.
struct InputFormat {
    int n;
    //! Multiplies the input, so that positive means 0 as the algorithms expect.
    float sign;
    //! The largest fixed-point word; 0 for floating point.
    int limit;
    //! Words per unit of input; 0 scales each frame to `mean_word`.
    float gain;
    float mean_word;
    //! The decoder only adds its inputs, so a certain one may outweigh all the others.
    bool certainty_outweighs;

    bool has_automatic_gain() const { return limit != 0 && gain == 0; }
};

/*!
 * Frames are scaled by a power of two to a peak just below 2^18. No sum can then overflow,
 * and rounded magnitudes add exactly as integers, so every back end finds the same gain.
 */
constexpr int peak_exponent = 18;
//! So many of those magnitudes add up within 32 bits.
constexpr int most_in_32_bits = 1 << (30 - peak_exponent);

//! The automatic gain for a scaled frame whose rounded magnitudes add up to `sum`.
inline float automatic_gain(const InputFormat& format, int64_t sum, int count)
{
    return sum == 0 ? 1.0F : format.mean_word * static_cast<float>(count) / static_cast<float>(sum);
}

/*!
 * Up to an eighth of a frame's non-zero values are *huge* if each is over this many times the
 * mean magnitude of the other non-zero values. They count as infinity does, so they set neither
 * the scale nor the gain. Gaussian noise and Rayleigh fading do not reach the ratio,
 * which is higher in a frame of fewer than 16 such values.
 */
constexpr int huge_ratio = 32;

/*!
 * So is any number of values that all have the frame's largest magnitude, as known bits do, if that
 * is at least this many times every other, and two others are not 0. Bytes cannot reach the ratio.
 */
constexpr float known_ratio = 256;

/*!
 * Two quick tests rule out the first kind in most frames of n >= 8. With such values the mean
 * magnitude is below 1/8 + 1/32 of the peak, so a mean above `no_huge_mean` of it has none.
 */
constexpr float no_huge_mean = 1.0F / 6;
/*!
 * Fading can fail that. With each magnitude capped at `huge_screen_cap` of the peak, a mean above
 * `no_huge_capped_mean` has none either: without any eighth, it is above 1/20 - 1/64 > 1/32.
 */
constexpr float huge_screen_cap = 1.0F / 8;
constexpr float no_huge_capped_mean = 1.0F / 20;

//! The largest magnitude among n values that is neither infinite nor huge.
float largest_ordinary(const float* soft, int n);

/*!
 * Conditions one frame of any floats, NaN and infinity included. Returns the factor that
 * takes the values back to the input's units and sign.
 */
double condition_frame(const InputFormat& format, const float* soft, float* values);

} // namespace gr::reedmuller
