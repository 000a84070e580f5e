// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/cleaning/cleaner.h"
#include "link/receiver/input_buffer.h"
#include "link/receiver/search/matched_filter.h"
#include "link/receiver/search/preamble_search.h"

namespace gr::reedmuller::link {

/*!
 * Searches the input for preambles, one cleaned block at a time, across the whole band.
 *
 * The band is cut at every quarter of the symbol rate, starting from the latest burst's frequency.
 * A signal midway between two cuts loses 0.5 dB in the matched filter. The signal fits where its
 * offset is within sps / 2 - half_bandwidth symbol rates: 11 parts at 4 samples per symbol.
 */
class BurstFinder
{
public:
    //! How much of the band is searched besides the part around the latest frequency.
    enum class Breadth {
        //! All of it.
        whole,
        //! All of it, unless that part has a clear preamble.
        unless_found,
        //! As before, and only parts with more energy than the quietest.
        loud_parts,
        //! As before, and only one of those, in turn.
        one_part,
        //! Only parts with more energy than that one, which may hold a burst already.
        louder_parts,
    };

    BurstFinder(int sps, const ReceiverOptions& options, Cleaner& cleaner);

    //! The largest offset that it finds, in cycles per symbol.
    double range() const { return d_range; }
    //! The most symbols that one search tries.
    size_t most_symbols() const;
    //! Noise does not match the preamble this well.
    bool is_clear(const Sighting& sighting) const { return sighting.match > d_clear_match; }

    struct Result {
        //! In order of time. Of a preamble and its echoes, only the best.
        std::vector<Sighting> sightings;
        bool searched_all = true;
    };

    //! Tries that many symbols from sample `start`. `frequency` is in cycles per symbol.
    Result search(
        const InputBuffer& input, int64_t start, size_t symbols, double frequency, Breadth breadth);

private:
    //! The edge of a strong signal one symbol rate away also shows its preamble.
    bool may_be_alias(int centre);
    //! The bins at the centres of the other parts.
    std::vector<int> parts_besides(int centre) const;
    std::vector<int> loud_among(std::vector<int> parts, int centre);
    void search_part(int bin, size_t symbols, size_t lags, std::vector<Sighting>& sightings);

    int d_sps;
    //! The largest offset, in cycles per symbol.
    double d_range;
    float d_clear_match;
    Cleaner& d_cleaner;
    PreambleSearch d_search;
    MatchedFilter d_filter;
    size_t d_turn = 0;
};

} // namespace gr::reedmuller::link
