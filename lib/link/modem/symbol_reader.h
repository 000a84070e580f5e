// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "demapping/constellation_model.h"
#include "link/modem/frame_reader.h"
#include "link/modem/pattern_search.h"
#include "link/modem/phase_tracker.h"
#include "link/modem/symbol_map.h"

namespace gr::reedmuller::link {

/*!
 * Reads frames from symbols, which it keeps as the observations of a SymbolMap.
 *
 * The sync word gives a frame's phase, level and noise. The rest is demapped a piece at a time, and
 * each piece improves those three for the next. So a frame owes nothing to what came before it.
 */
class SymbolReader : public FrameReader
{
public:
    SymbolReader(const std::vector<uint8_t>& sync_word, SymbolMap map);

    Sizes sizes() const override { return { d_map.bits(), 2, 2 * d_map.samples(), d_known }; }
    void restart() override { d_latest = 0; }
    void append(const float* given, size_t count, std::vector<float>& kept) override;
    void find(const float* kept, size_t count, uint64_t first, std::vector<Sync>& syncs) override;
    void read(const float* kept, const Sync& sync, size_t bits, float* soft) override;

private:
    //! One way for the sync word to arrive.
    struct Pattern {
        //! The frame's bits before its first whole symbol.
        size_t skipped_bits;
        Samples observations;
    };

    //! What is known of a frame's signal. The sums are of symbols times `scale`, with no phase.
    struct Signal {
        double scale;
        PhaseTracker carrier;
        SymbolSums sums;
    };

    //! What the search looks at. It must not depend on the frequency, if the coding is
    //! differential.
    const std::complex<float>* searched(const std::complex<float>* observations, size_t count);
    Signal signal_of(const std::complex<float>* observations, const Pattern& pattern);
    SignalLevels levels_of(const SymbolSums& sums) const;
    //! Demaps up to a piece of observations from number `first` on, and learns from them.
    void demap(const std::complex<float>* observations,
               size_t first,
               size_t count,
               Signal& signal,
               float* soft);

    SymbolMap d_map;
    ConstellationModel d_model;
    //! The size of the largest point.
    double d_peak = 0;
    size_t d_sync_bits;
    //! The symbols that lie wholly within the sync word, wherever it starts.
    size_t d_known;
    std::vector<Pattern> d_patterns;
    PatternSearch d_search;

    std::complex<float> d_latest;
    Samples d_turns;
    Samples d_piece;
    std::vector<std::complex<double>> d_carrier;
    std::vector<float> d_ratios;
    std::vector<float> d_soft;
};

} // namespace gr::reedmuller::link
