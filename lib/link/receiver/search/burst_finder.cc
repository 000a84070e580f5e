// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/search/burst_finder.h"

#include "link/format/pulse.h"
#include "link/receiver/cleaning/leveller.h"

#include <algorithm>
#include <cmath>

namespace gr::reedmuller::link {
namespace {

//! In cycles per symbol, as is the reach, which overlaps the next part's.
constexpr double part_spacing = 0.25;
constexpr double part_reach = 0.15;
//! A preamble at 0 dB adds a quarter to a block's energy, and noise strays by 4%.
constexpr float loud_ratio = 1.15F;
//! A signal in the next part has most of its energy in this one too.
constexpr float louder_ratio = 1.04F;
//! Sightings this many halves apart are echoes or aliases of one preamble.
constexpr double same_preamble = 64;
//! A faint image of a preamble can show where its first pulse begins. So a search looks this many
//! symbols beyond its end, to see whether the true one follows.
constexpr size_t overlap = MatchedFilter::edge;

std::vector<Sighting> best_of_each(std::vector<Sighting> sightings)
{
    std::sort(sightings.begin(), sightings.end(),
              [](const Sighting& a, const Sighting& b) { return a.match > b.match; });
    std::vector<Sighting> kept;
    for (const Sighting& sighting : sightings) {
        if (std::none_of(kept.begin(), kept.end(), [&](const Sighting& better) {
                return std::abs(better.time - sighting.time) <= same_preamble;
            })) {
            kept.push_back(sighting);
        }
    }
    std::sort(kept.begin(), kept.end(),
              [](const Sighting& a, const Sighting& b) { return a.time < b.time; });
    return kept;
}

} // namespace

BurstFinder::BurstFinder(int sps, const ReceiverOptions& options, Cleaner& cleaner)
    : d_sps(sps),
      d_range(options.search ? *options.search / options.sample_rate * sps
                             : sps / 2.0 - half_bandwidth),
      d_clear_match(30.0F / static_cast<float>(burst_format(options.weak_signal).preamble)),
      d_cleaner(cleaner),
      d_search(burst_format(options.weak_signal), options.preamble_threshold),
      d_filter(sps, d_search.block_symbols())
{
}

size_t BurstFinder::most_symbols() const
{
    return d_search.block_symbols() * 3 / 4 - 2 * MatchedFilter::edge;
}

BurstFinder::Result BurstFinder::search(
    const InputBuffer& input, int64_t start, size_t symbols, double frequency, Breadth breadth)
{
    const size_t block = d_search.block_symbols();
    const int64_t origin = start - static_cast<int64_t>(MatchedFilter::edge) * d_sps;
    Samples samples = input.excerpt(origin - static_cast<int64_t>(Cleaner::margin) * d_sps,
                                    (block + 2 * Cleaner::margin) * d_sps);
    d_cleaner.apply(samples);
    d_filter.load(&samples[Cleaner::margin * d_sps]);

    Result result;
    const auto centre =
        static_cast<int>(std::lrint(std::clamp(frequency, -d_range, d_range) * block));
    search_part(centre, symbols, d_search.all_lags(), result.sightings);
    std::vector<int> parts = parts_besides(centre);
    const bool found = std::any_of(result.sightings.begin(), result.sightings.end(),
                                   [this](const Sighting& sighting) { return is_clear(sighting); });
    if (breadth == Breadth::whole || !found || may_be_alias(centre)) {
        const size_t all = parts.size();
        if (breadth == Breadth::louder_parts) {
            const auto is_quieter = [&, least = louder_ratio * d_filter.band_energy(centre)](
                                        int bin) { return d_filter.band_energy(bin) <= least; };
            parts.erase(std::remove_if(parts.begin(), parts.end(), is_quieter), parts.end());
        } else if (breadth >= Breadth::loud_parts) {
            parts = loud_among(parts, centre);
        }
        if (breadth == Breadth::one_part && !parts.empty()) {
            parts = { parts[d_turn++ % parts.size()] };
        }
        result.searched_all = parts.size() == all;
        for (const int bin : parts) {
            search_part(bin, symbols, d_search.all_lags() / 2, result.sightings);
        }
    }

    result.sightings = best_of_each(result.sightings);
    // The next search finds these again.
    const auto beyond = static_cast<double>(2 * (MatchedFilter::edge + symbols + 1));
    while (!result.sightings.empty() && result.sightings.back().time >= beyond) {
        result.sightings.pop_back();
    }
    for (Sighting& sighting : result.sightings) {
        sighting.time = static_cast<double>(origin) + sighting.time * d_sps / 2;
    }
    return result;
}

bool BurstFinder::may_be_alias(int centre)
{
    const auto symbol_rate = static_cast<int>(d_search.block_symbols());
    return std::max(d_filter.band_energy(centre - symbol_rate),
                    d_filter.band_energy(centre + symbol_rate)) > d_filter.band_energy(centre);
}

std::vector<int> BurstFinder::parts_besides(int centre) const
{
    const auto block = static_cast<double>(d_search.block_symbols());
    const auto spacing = static_cast<int>(part_spacing * block);
    std::vector<int> parts;
    for (const int step : { -spacing, spacing }) {
        for (int bin = centre + step; std::abs(bin / block) < d_range + part_spacing / 2;
             bin += step) {
            parts.push_back(bin);
        }
    }
    return parts;
}

std::vector<int> BurstFinder::loud_among(std::vector<int> parts, int centre)
{
    // In a narrow range every part holds much of the signal, and none is quiet.
    if (d_range < half_bandwidth) {
        return parts;
    }
    float quietest = d_filter.band_energy(centre);
    for (const int bin : parts) {
        quietest = std::min(quietest, d_filter.band_energy(bin));
    }
    const auto is_quiet = [&](int bin) {
        return d_filter.band_energy(bin) <= loud_ratio * quietest;
    };
    parts.erase(std::remove_if(parts.begin(), parts.end(), is_quiet), parts.end());
    return parts;
}

void BurstFinder::search_part(int bin,
                              size_t symbols,
                              size_t lags,
                              std::vector<Sighting>& sightings)
{
    const double centre = bin / static_cast<double>(d_search.block_symbols());
    const PreambleSearch::Scope scope{ 2 * MatchedFilter::edge,
                                       2 * (MatchedFilter::edge + symbols + overlap),
                                       std::max(-part_reach, -d_range - centre),
                                       std::min(part_reach, d_range - centre), lags };
    Sample* halves = d_filter.band(bin);
    level(halves, 2 * d_search.block_symbols());
    for (Sighting sighting : d_search.search(halves, scope)) {
        sighting.frequency += centre;
        sightings.push_back(sighting);
    }
}

} // namespace gr::reedmuller::link
