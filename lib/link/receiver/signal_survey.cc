// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/signal_survey.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

constexpr size_t survey_frame = 4096;
constexpr size_t round_frames = 32;
constexpr size_t survey_cell = 32;

//! The share of I and Q values that equal the highest or the lowest.
double share_on_rails(const Samples& frame)
{
    const auto* first = reinterpret_cast<const float*>(frame.data());
    const float* end = first + 2 * frame.size();
    float low = 0;
    float high = 0;
    std::for_each(first, end, [&](float part) {
        low = std::min(low, part);
        high = std::max(high, part);
    });
    // A very weak input also has few values, but lies far from a converter's limits.
    if (std::min(high, -low) < 0.25F) {
        return 0;
    }
    const auto on_rail = [&](float part) { return part == low || part == high; };
    return static_cast<double>(std::count_if(first, end, on_rail)) / (end - first);
}

void add_powers(const Sample* bins, std::vector<float>& sum)
{
    for (size_t i = 0; i < sum.size(); i++) {
        sum[i] += std::norm(bins[i]);
    }
}

//! How far above its mean an average of that many noise powers gets, once in about 1e9 tries.
float noise_ceiling(size_t count)
{
    const auto n = static_cast<float>(count);
    return 1 + 7 / std::sqrt(n) + 20 / n;
}

} // namespace

SignalSurvey::SignalSurvey() : d_transform(survey_frame)
{
    for (size_t i = 0; i < survey_frame; i++) {
        d_window.push_back(static_cast<float>(1 - std::cos(two_pi * i / survey_frame)));
    }
}

void SignalSurvey::push(const Sample* samples, size_t count, LinkStatistics& seen)
{
    while (count > 0) {
        const size_t taken = std::min(count, survey_frame - d_frame.size());
        d_frame.insert(d_frame.end(), samples, samples + taken);
        samples += taken;
        count -= taken;
        if (d_frame.size() == survey_frame) {
            take_frame(seen);
        }
        if (d_spectra.size() == round_frames) {
            conclude(seen);
        }
    }
}

void SignalSurvey::conclude(LinkStatistics& seen)
{
    if (!d_frame.empty()) {
        take_frame(seen);
    }
    if (!d_spectra.empty()) {
        describe_signal(seen);
    }
    d_spectra.clear();
}

void SignalSurvey::take_frame(LinkStatistics& seen)
{
    const size_t count = d_frame.size();
    const Sample mean = total(d_frame.data(), count) / static_cast<float>(count);
    const float power = energy(d_frame.data(), count, mean) / static_cast<float>(count);
    const bool changes = power > 1e-9F * std::norm(mean) + 1e-30F;
    if (changes) {
        seen.level_db = std::max(seen.level_db, 10 * std::log10(static_cast<double>(power)));
    }
    if (changes && count >= survey_frame / 4) {
        seen.clipped_share = std::max(seen.clipped_share, share_on_rails(d_frame));
        // Each frame counts alike, so that one crash of static does not hide the rest.
        const float scale = 1 / std::sqrt(power);
        d_frame.resize(survey_frame, mean);
        Sample* in = d_transform.get_inbuf();
        for (size_t i = 0; i < survey_frame; i++) {
            in[i] = (d_frame[i] - mean) * (scale * d_window[i]);
        }
        d_transform.execute();
        d_spectra.emplace_back(d_transform.get_outbuf(), d_transform.get_outbuf() + survey_frame);
    }
    d_frame.clear();
}

void SignalSurvey::describe_signal(LinkStatistics& seen)
{
    std::vector<float> spectrum(survey_frame);
    for (const Samples& bins : d_spectra) {
        add_powers(bins.data(), spectrum);
    }
    // The median of each cell shows wide signals, and no spurs.
    std::vector<float> cells;
    for (size_t first = 0; first < survey_frame; first += survey_cell) {
        cells.push_back(quantile({ &spectrum[first], &spectrum[first] + survey_cell }, 0.5));
    }
    const float top = quantile(cells, 0.98);
    const auto peak = std::max_element(spectrum.begin(), spectrum.end());
    const float floor = std::max(quantile(cells, 0.2), 1e-9F * *peak);

    double height = 0;
    double frequency = 0;
    double symbol_rate = 0;
    if (top > floor * noise_ceiling(d_spectra.size() * survey_cell / 8)) {
        std::complex<double> centre;
        double width = 0;
        for (size_t cell = 0; cell < cells.size(); cell++) {
            if (cells[cell] > (top + floor) / 2) {
                centre += std::polar(1.0, two_pi * (cell + 0.5) / cells.size());
                width += 1.0 / cells.size();
            }
        }
        height = top / floor - 1;
        frequency = std::arg(centre) / two_pi;
        symbol_rate = symbol_rate_in(frequency, width);
    } else if (*peak > 2 * top * noise_ceiling(d_spectra.size())) {
        height = *peak / floor - 1;
        frequency = std::remainder(static_cast<double>(peak - spectrum.begin()) / survey_frame, 1);
    } else {
        return;
    }

    // A signal with a symbol rate tells more than a stronger one without.
    const double snr_db = 10 * std::log10(height);
    if (!seen.seen_snr_db || std::pair(symbol_rate > 0, snr_db) >
                                 std::pair(seen.seen_symbol_rate > 0, *seen.seen_snr_db)) {
        seen.seen_snr_db = snr_db;
        seen.seen_frequency = frequency;
        seen.seen_symbol_rate = symbol_rate;
    }
}

std::vector<float> SignalSurvey::power_spectrum(double centre, double width)
{
    std::vector<float> passed(survey_frame);
    for (size_t bin = 0; bin < survey_frame; bin++) {
        const double away = std::remainder(static_cast<double>(bin) / survey_frame - centre, 1);
        passed[bin] = std::abs(away) <= width / 2 ? 1.0F / survey_frame : 0;
    }
    std::vector<float> sum(survey_frame);
    Sample* in = d_transform.get_inbuf();
    const Sample* out = d_transform.get_outbuf();
    for (const Samples& bins : d_spectra) {
        // A second forward transform gives the samples backwards, which moves no line.
        std::transform(passed.begin(), passed.end(), bins.begin(), in, std::multiplies());
        d_transform.execute();
        std::transform(out, out + survey_frame, in,
                       [](Sample sample) { return std::norm(sample); });
        d_transform.execute();
        add_powers(out, sum);
    }
    return sum;
}

double SignalSurvey::symbol_rate_in(double centre, double width)
{
    // The swing comes from the pulse's slopes, which lie outside the half-power width.
    const std::vector<float> swings = power_spectrum(centre, 1.5 * width);
    const size_t lowest = std::max(survey_cell, static_cast<size_t>(0.75 * width * survey_frame));
    const size_t highest =
        std::min(survey_frame / 2, static_cast<size_t>(1.3 * width * survey_frame));
    if (lowest > highest) {
        return 0;
    }
    const float* first = &swings[lowest];
    const float* end = &swings[highest] + 1;
    const float* line = std::max_element(first, end);
    const float floor = quantile({ line - survey_cell, line + survey_cell }, 0.6);
    // A keyed carrier has a comb of lines, of which none is its symbol rate.
    const bool has_rival = std::any_of(first, end, [&](const float& other) {
        return std::abs(&other - line) > 3 && other - floor > 0.7F * (*line - floor);
    });
    if (has_rival || *line <= floor * noise_ceiling(d_spectra.size())) {
        return 0;
    }
    const double between = (line[1] - line[-1]) / (line[-1] + line[0] + line[1]);
    return (static_cast<double>(line - swings.data()) + between) / survey_frame;
}

} // namespace gr::reedmuller::link
