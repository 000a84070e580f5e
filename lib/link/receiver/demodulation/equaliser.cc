// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/demodulation/equaliser.h"

#include "link/format/pulse.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! In halves: the transform's size, and how far the filter reaches to each side.
constexpr size_t equaliser_block = 1024;
constexpr size_t equaliser_reach = 128;
//! The silence before a burst is known too, for at least this many symbols.
constexpr int silent_symbols = 8;

//! Solves matrix x = right by Gauss-Seidel sweeps, which settle fast on a strong diagonal.
Samples solve(const std::vector<float>& matrix, const Samples& right)
{
    const size_t size = right.size();
    Samples x(size);
    Samples left = right;
    for (int sweep = 0; sweep < 10; sweep++) {
        for (size_t row = 0; row < size; row++) {
            const Sample change = left[row] / matrix[row * size + row];
            x[row] += change;
            for (size_t other = 0; other < size; other++) {
                left[other] -= change * matrix[row * size + other];
            }
        }
    }
    return x;
}

} // namespace

Equaliser::Equaliser(int span)
    : d_span(span), d_forward(equaliser_block), d_inverse(equaliser_block)
{
    for (size_t bin = 0; bin < equaliser_block; bin++) {
        const double frequency = 2.0 * std::min(bin, equaliser_block - bin) / equaliser_block;
        const double shape = squared(pulse_spectrum(frequency));
        d_whitening.push_back(static_cast<float>(shape / (squared(shape) + 0.02)));
    }
}

bool Equaliser::apply(Baseband& baseband, const Sample* known, size_t count)
{
    const Response response = estimate(baseband, known, count);
    if (!has_echoes(response)) {
        return false;
    }
    filter(baseband.halves, design(response));
    return true;
}

Equaliser::Response
Equaliser::estimate(const Baseband& baseband, const Sample* known, size_t count) const
{
    // Row r is the value at symbol r - silent_symbols, and tap t the symbol t - span before it.
    const size_t taps = 2 * d_span + 1;
    const size_t rows = count - d_span + silent_symbols;
    std::vector<float> padded(d_span + silent_symbols);
    std::transform(known, known + count, std::back_inserter(padded),
                   [](Sample symbol) { return symbol.real(); });
    const auto column = [&](size_t tap) { return &padded[taps - 1 - tap]; };

    // Each product of two columns is the one before, with a row gained and a row lost.
    std::vector<float> gram(taps * taps);
    for (size_t gap = 0; gap < taps; gap++) {
        float sum = 0;
        volk_32f_x2_dot_prod_32f(&sum, column(0), column(gap), rows);
        for (size_t a = 0, b = gap; b < taps; a++, b++) {
            if (a > 0) {
                sum += column(a)[0] * column(b)[0] - column(a)[rows] * column(b)[rows];
            }
            gram[a * taps + b] = gram[b * taps + a] = sum;
        }
    }

    Response response{ Samples(2 * taps), 0, 0 };
    for (const size_t half : { 0, 1 }) {
        std::vector<float> real(rows);
        std::vector<float> imag(rows);
        double unexplained = 0;
        for (size_t row = 0; row < rows; row++) {
            const Sample value = baseband.at(-silent_symbols)[2 * row + half];
            real[row] = value.real();
            imag[row] = value.imag();
            unexplained += std::norm(value);
        }
        Samples right(taps);
        for (size_t tap = 0; tap < taps; tap++) {
            auto* parts = reinterpret_cast<float*>(&right[tap]);
            volk_32f_x2_dot_prod_32f(parts, real.data(), column(tap), rows);
            volk_32f_x2_dot_prod_32f(parts + 1, imag.data(), column(tap), rows);
        }
        const Samples fitted = solve(gram, right);
        for (size_t tap = 0; tap < taps; tap++) {
            response.taps[2 * tap + half] = fitted[tap];
            unexplained -= times(fitted[tap], std::conj(right[tap])).real();
        }
        response.noise += static_cast<float>(unexplained / (rows - taps) / 2);
    }
    response.noise = std::max(response.noise, 1e-3F * std::norm(response.taps[2 * d_span]));
    response.doubt = response.noise / static_cast<float>(rows - taps);
    return response;
}

bool Equaliser::has_echoes(const Response& response) const
{
    const float main = std::norm(response.taps[2 * d_span]);
    float echoes = -main;
    for (size_t tap = 0; tap < response.taps.size(); tap += 2) {
        echoes += std::norm(response.taps[tap]);
    }
    // Four standard deviations above what the errors alone add up to.
    const auto others = static_cast<float>(2 * d_span);
    return echoes > response.doubt * (others + 4 * std::sqrt(others)) + 0.01F * main;
}

Samples Equaliser::design(const Response& response)
{
    const Samples& taps = response.taps;
    std::fill_n(d_forward.get_inbuf(), equaliser_block, Sample());
    for (size_t i = 0; i < taps.size(); i++) {
        const float power = (std::norm(taps[i > 0 ? i - 1 : i]) + 2 * std::norm(taps[i]) +
                             std::norm(taps[std::min(i + 1, taps.size() - 1)])) /
                            4;
        const float kept = power > response.doubt ? 1 - response.doubt / power : 0;
        d_forward.get_inbuf()[(i + equaliser_block - 2 * d_span) % equaliser_block] =
            taps[i] * (kept / 2);
    }
    d_forward.execute();

    // Reading once a symbol folds each frequency onto the one a symbol rate away.
    const Sample* channel = d_forward.get_outbuf();
    const auto power = [&](size_t bin) { return std::norm(channel[bin]) * d_whitening[bin]; };
    Samples spectrum(equaliser_block);
    for (size_t bin = 0; bin < equaliser_block; bin++) {
        const float folded = power(bin) + power((bin + equaliser_block / 2) % equaliser_block);
        spectrum[bin] = std::conj(channel[bin]) *
                        (d_whitening[bin] / (folded + response.noise) / equaliser_block);
    }
    return spectrum;
}

void Equaliser::filter(Samples& halves, const Samples& spectrum)
{
    constexpr size_t step = equaliser_block - 2 * equaliser_reach;
    Samples padded(halves.size() + equaliser_block);
    std::copy(halves.begin(), halves.end(), &padded[equaliser_reach]);
    for (size_t first = 0; first < halves.size(); first += step) {
        std::copy_n(&padded[first], equaliser_block, d_forward.get_inbuf());
        d_forward.execute();
        std::transform(spectrum.begin(), spectrum.end(), d_forward.get_outbuf(),
                       d_inverse.get_inbuf(), times);
        d_inverse.execute();
        std::copy_n(d_inverse.get_outbuf() + equaliser_reach, std::min(step, halves.size() - first),
                    &halves[first]);
    }
}

} // namespace gr::reedmuller::link
