// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/spur_canceller.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::reedmuller::link {
namespace {

constexpr size_t cells_per_median = 32;
constexpr size_t bins_per_cell = SpurCanceller::frame_symbols / cells_per_median;
constexpr size_t bins_per_floor = SpurCanceller::frame_symbols / 4;
//! A spur's skirt ends where it is no more than this above the floor.
constexpr float skirt_level = 2;

} // namespace

SpurCanceller::SpurCanceller(int sps, double threshold)
    : d_size(frame_symbols * sps),
      d_threshold(static_cast<float>(threshold)),
      d_forward(static_cast<int>(d_size)),
      d_inverse(static_cast<int>(d_size)),
      d_window(d_size),
      d_power(d_size),
      d_floors(d_size / bins_per_floor)
{
    // The window also holds the scale of the two transforms.
    const auto size = static_cast<double>(d_size);
    for (size_t i = 0; i < d_size; i++) {
        d_window[i] = static_cast<float>((1 - std::cos(two_pi * i / size)) / 2 / size);
    }
}

bool SpurCanceller::apply(Samples& samples)
{
    Samples spurs;
    for (size_t first = 0; first + d_size / 2 < samples.size(); first += d_size / 2) {
        const size_t count = std::min(d_size, samples.size() - first);
        Sample* frame = d_forward.get_inbuf();
        weigh(&samples[first], d_window.data(), count, frame);
        std::fill(frame + count, frame + d_size, Sample());
        d_forward.execute();
        measure();
        if (isolate()) {
            d_inverse.execute();
            spurs.resize(samples.size());
            std::transform(d_inverse.get_outbuf(), d_inverse.get_outbuf() + count, &spurs[first],
                           &spurs[first], std::plus());
        }
    }
    std::transform(spurs.begin(), spurs.end(), samples.begin(), samples.begin(),
                   [](Sample spur, Sample sample) { return sample - spur; });
    return !spurs.empty();
}

void SpurCanceller::measure()
{
    volk_32fc_magnitude_squared_32f(d_power.data(), d_forward.get_outbuf(), d_size);
    // The spectrum is a ring, so its ends are repeated.
    const size_t count = d_size / bins_per_cell;
    std::vector<float> cells(count + cells_per_median);
    for (size_t cell = 0; cell < count; cell++) {
        const float* first = &d_power[cell * bins_per_cell];
        cells[cell + cells_per_median / 2] =
            std::accumulate(first, first + bins_per_cell, 0.0F) / bins_per_cell;
    }
    std::copy_n(&cells[count], cells_per_median / 2, cells.begin());
    std::copy_n(&cells[cells_per_median / 2], cells_per_median / 2,
                &cells[count + cells_per_median / 2]);

    for (size_t i = 0; i < d_floors.size(); i++) {
        const float* first = &cells[i * bins_per_floor / bins_per_cell];
        d_floors[i] = median_of_32(first);
    }
}

float SpurCanceller::floor_at(size_t bin) const
{
    // The higher of the two nearest keeps the signal's own slopes below their floor.
    const size_t below = bin / bins_per_floor;
    return std::max(d_floors[below], d_floors[(below + 1) % d_floors.size()]);
}

bool SpurCanceller::isolate()
{
    std::vector<size_t> peaks;
    for (size_t first = 0; first < d_size; first += bins_per_floor) {
        const float limit = d_threshold * floor_at(first);
        if (highest_power(d_forward.get_outbuf() + first, bins_per_floor) <= limit) {
            continue;
        }
        for (size_t bin = first; bin < first + bins_per_floor; bin++) {
            if (d_power[bin] > limit) {
                peaks.push_back(bin);
            }
        }
    }
    if (peaks.empty()) {
        return false;
    }

    Sample* unwanted = d_inverse.get_inbuf();
    std::fill_n(unwanted, d_size, Sample());
    std::vector<bool> taken(d_size);
    const auto take = [&](size_t bin) {
        const float sides = d_power[(bin + 1) % d_size] + d_power[(bin + d_size - 1) % d_size];
        const float power = (2 * d_power[bin] + sides) / 4;
        if (taken[bin] || power <= skirt_level * floor_at(bin)) {
            return false;
        }
        taken[bin] = true;
        unwanted[bin] = d_forward.get_outbuf()[bin] * (1 - floor_at(bin) / power);
        return true;
    };
    for (const size_t peak : peaks) {
        for (size_t bin = peak; take(bin);) {
            bin = (bin + 1) % d_size;
        }
        for (size_t bin = (peak + d_size - 1) % d_size; take(bin);) {
            bin = (bin + d_size - 1) % d_size;
        }
    }
    return true;
}

} // namespace gr::reedmuller::link
