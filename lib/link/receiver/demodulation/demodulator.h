// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/receiver/cleaning/cleaner.h"
#include "link/receiver/cleaning/leveller.h"
#include "link/receiver/demodulation/drift.h"
#include "link/receiver/demodulation/equaliser.h"
#include "link/receiver/input_buffer.h"
#include "link/receiver/search/matched_filter.h"
#include "link/receiver/search/preamble_search.h"

#include <optional>

namespace gr::reedmuller::link {

//! What a demodulation assumes of the channel.
enum class Method {
    //! Noise and a steady carrier, for which it is the best.
    plain,
    //! Interference, echoes or steps in level.
    repaired,
    //! Those, and fading.
    fading,
    //! A carrier whose phase gains 40 times the steady one's variance.
    unsteady,
    //! A carrier whose phase gains 500 times as much.
    jittery,
};

constexpr bool is_steady(Method method)
{
    return method == Method::plain || method == Method::repaired;
}

//! A method, on the burst as it came or with the carrier's drift taken out first.
struct Approach {
    Method method = Method::plain;
    bool drifting = false;

    bool operator==(const Approach& other) const
    {
        return method == other.method && drifting == other.drifting;
    }
};

/*!
 * Turns a sighted burst into symbols, by any of several methods.
 *
 * Each repair costs a little where it is not needed, in time and in noise. So none is in the
 * plain method, and the stages run only when a method first asks for them.
 */
class Demodulator
{
public:
    //! The symbols of input that it reads before a sighting's time.
    static constexpr size_t lead = Cleaner::margin + Baseband::margin;

    Demodulator(int sps, const ReceiverOptions& options, Cleaner& cleaner);

    /*!
     * Takes a burst, or its start. `known` has a place for each symbol to read: the one that was
     * sent, or zero where only its modulation is known.
     */
    void load(const InputBuffer& input, const Sighting& sighting, const Samples& known, bool qpsk);

    //! Whether the burst's level changes, which is quick to tell.
    bool uneven() { return level_changes(plain(d_steady).baseband.at(0), d_known.size()); }
    //! False where the approach would only repeat a simpler one.
    bool suits(Approach approach);

    //! `known` is as for load(), and may now hold more.
    Symbols demodulate(Approach approach, const Samples& known);

private:
    //! A burst aligned to its preamble, with what was taken out and N0/Es.
    struct Aligned {
        Baseband baseband;
        double delay = 0;
        double frequency = 0;
        float noise = 0;

        void align(const Acquisition& found);
    };

    struct Repaired {
        Aligned levelled;
        Baseband unlevelled;
        bool troubled;
    };

    //! The burst tuned to one carrier, and what the methods have made of that so far.
    struct Tuned {
        Chirp carrier;
        std::optional<Aligned> plain = std::nullopt;
        std::optional<Repaired> repaired = std::nullopt;
    };

    struct Cleaned {
        Samples samples;
        bool changed;
    };

    Aligned filtered(const Samples& samples, const Chirp& carrier, size_t symbols);
    const Cleaned& cleaned();
    const Aligned& plain(Tuned& tuned);
    const Repaired& repaired(Tuned& tuned);
    Tuned& tuned_for(Approach approach);
    Chirp measured_carrier();
    //! How many symbols are known from the first on: the preamble's, and perhaps the header's.
    size_t known_head() const;

    int d_sps;
    ReceiverOptions d_options;
    Cleaner& d_cleaner;
    MatchedFilter d_filter;
    Synchroniser d_synchroniser;
    Equaliser d_equaliser;

    Samples d_samples;
    Samples d_known;
    bool d_qpsk = false;
    int64_t d_start = 0;
    std::optional<Cleaned> d_cleaned;
    Tuned d_steady;
    std::optional<Tuned> d_drifting;
};

} // namespace gr::reedmuller::link
