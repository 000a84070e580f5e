// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/signal_survey.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

constexpr size_t survey_frame = 4096;
constexpr size_t survey_cell = 32;
constexpr size_t rail_values = 128;

//! The share of I and Q values that equal the highest or the lowest.
double share_on_rails(const Samples& frame)
{
    const auto* first = reinterpret_cast<const float*>(frame.data());
    const float* end = first + 2 * frame.size();
    // Clipping that does harm is frequent, so a few values are enough to find the limits.
    const auto [lowest, highest] = std::minmax_element(first, first + rail_values);
    const float low = *lowest;
    const float high = *highest;
    const auto is_beyond = [&](float part) { return part < low || part > high; };
    // A very weak input also has few values, but lies far from a converter's limits.
    if (std::min(high, -low) < 0.25F || std::any_of(first, end, is_beyond)) {
        return 0;
    }
    const auto on_rail = [&](float part) { return part == low || part == high; };
    return static_cast<double>(std::count_if(first, end, on_rail)) / (end - first);
}

//! The middle of the run of cells above `level` that holds the highest, in cycles per sample.
double middle_of_highest_run(const std::vector<float>& cells, float level)
{
    const size_t count = cells.size();
    const size_t peak = std::max_element(cells.begin(), cells.end()) - cells.begin();
    size_t below = 0;
    size_t above = 0;
    while (below < count / 2 && cells[(peak + count - below - 1) % count] > level) {
        below++;
    }
    while (above < count / 2 && cells[(peak + above + 1) % count] > level) {
        above++;
    }
    return std::remainder((peak + (1.0 + above - below) / 2) / count, 1);
}

//! The noise's level, leaving out what lies far below the rest, in a filter's stop band.
float noise_in(std::vector<float> cells)
{
    const float stopped = 0.01F * quantile(cells, 0.5);
    cells.erase(
        std::remove_if(cells.begin(), cells.end(), [&](float cell) { return cell < stopped; }),
        cells.end());
    return quantile(cells, 0.2);
}

//! How far above its mean an average of that many noise powers gets, once in about 1e9 tries.
float noise_ceiling(size_t count)
{
    const auto n = static_cast<float>(count);
    return 1 + 7 / std::sqrt(n) + 20 / n;
}

} // namespace

SignalSurvey::SignalSurvey()
    : d_transform(survey_frame), d_clock_search(d_transform), d_power(survey_frame)
{
    for (size_t i = 0; i < survey_frame; i++) {
        d_window.push_back(static_cast<float>(1 - std::cos(two_pi * i / survey_frame)));
    }
}

void SignalSurvey::push(const Sample* samples, size_t count, LinkStatistics& seen)
{
    while (count > 0) {
        const size_t taken = std::min(count, survey_frame - d_frame.size());
        extend(d_frame, samples, taken);
        samples += taken;
        count -= taken;
        if (d_frame.size() == survey_frame) {
            take_frame(seen);
        }
        if (d_spectra.size() == SymbolClockSearch::most_frames * survey_frame) {
            conclude(seen);
        }
    }
}

void SignalSurvey::conclude(LinkStatistics& seen)
{
    if (!d_frame.empty()) {
        take_frame(seen);
    }
    if (d_heard > 0) {
        describe_signal(seen);
    }
    d_spectra.clear();
    std::fill(d_power.begin(), d_power.end(), 0.0F);
    d_heard = 0;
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
        const Sample* bins = d_transform.get_outbuf();
        extend(d_spectra, bins, survey_frame);
        add_powers(bins, survey_frame, d_power.data());
        d_heard++;
    } else if (d_heard > 0) {
        // The frames must stay evenly spaced.
        d_spectra.resize(d_spectra.size() + survey_frame);
    }
    d_frame.clear();
}

void SignalSurvey::describe_signal(LinkStatistics& seen)
{
    const std::vector<float>& spectrum = d_power;
    // The median of each cell shows wide signals, and no spurs.
    std::vector<float> cells;
    for (size_t first = 0; first < survey_frame; first += survey_cell) {
        cells.push_back(median_of_32(&spectrum[first]));
    }
    const float top = quantile(cells, 0.98);
    const float highest = *std::max_element(cells.begin(), cells.end());
    const auto peak = std::max_element(spectrum.begin(), spectrum.end());
    const float floor = std::max(quantile(cells, 0.2), 1e-9F * *peak);

    std::optional<SymbolClock> found;
    if (highest > floor * noise_ceiling(d_heard * survey_cell / 8)) {
        found = d_clock_search.find(d_spectra, { spectrum, noise_in(cells), highest });
        if (!found) {
            found = { 0, middle_of_highest_run(cells, (highest + floor) / 2), highest / floor - 1 };
        }
    } else if (*peak > 2 * top * noise_ceiling(d_heard)) {
        const auto bin = static_cast<double>(peak - spectrum.begin());
        found = { 0, std::remainder(bin / survey_frame, 1), *peak / floor - 1 };
    } else {
        return;
    }

    // A signal with a symbol rate tells more than a stronger one without.
    const double snr_db = 10 * std::log10(found->height);
    if (!seen.seen_snr_db || std::pair(found->symbol_rate > 0, snr_db) >
                                 std::pair(seen.seen_symbol_rate > 0, *seen.seen_snr_db)) {
        seen.seen_snr_db = snr_db;
        seen.seen_frequency = found->centre;
        seen.seen_symbol_rate = found->symbol_rate;
    }
}

} // namespace gr::reedmuller::link
