// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <vector>

namespace gr::reedmuller::link {

using Sample = std::complex<float>;
using Samples = std::vector<Sample>;

constexpr double two_pi = 6.283185307179586;

constexpr double squared(double x) { return x * x; }

//! a times b, without the test for infinities that makes the operator slow.
inline Sample times(Sample a, Sample b)
{
    return { a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real() };
}

//! Appends samples. insert() would copy them one at a time.
void extend(Samples& held, const Sample* samples, size_t count);

Sample total(const Sample* samples, size_t count);

//! The sum of the squared distances from `centre`.
float energy(const Sample* samples, size_t count, Sample centre = {});

//! Adds each sample's power to its place in `sums`.
void add_powers(const Sample* samples, size_t count, float* sums);

//! The highest power among the samples, or 0.
float highest_power(const Sample* samples, size_t count);

//! Sets out[i] to samples[i] times weights[i].
void weigh(const Sample* samples, const float* weights, size_t count, Sample* out);
//! The same with samples[2 i].
void weigh_every_other(const Sample* samples, const float* weights, size_t count, Sample* out);

//! Multiplies sample i by exp(2 pi j (cycles + i frequency)).
void rotate(Sample* samples, size_t count, double frequency, double cycles = 0);

//! The value that this share of the others lies below. 0.5 gives the median.
float quantile(std::vector<float> values, double share);

//! The same as their quantile of 0.5, for 32 values of which none is negative.
float median_of_32(const float* values);

} // namespace gr::reedmuller::link
