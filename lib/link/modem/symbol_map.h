// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/modem/stock_constellation.h"
#include "link/samples.h"

#include <cstdint>

namespace gr::reedmuller::link {

//! The turn from one symbol to the next, at about their own size, so that any scale will do.
std::complex<float> turn_between(std::complex<float> earlier, std::complex<float> later);

/*!
 * How a frame's bits show in the symbols of the stock modulator.
 *
 * Its differential coding adds each value to the index of the point before. What a receiver must
 * look at to see one value is here called an observation.
 */
class SymbolMap
{
public:
    enum class Observation {
        //! With no differential coding.
        symbol,
        //! Where the points go round a circle in even steps, a value is a turn_between() symbols.
        turn,
        //! Where they are in another order, the turn also depends on the point before. So the two
        //! symbols are weighed together, which needs their phase.
        pair,
    };

    //! Throws if the constellation does not suit a deframer, or differential coding.
    SymbolMap(const StockConstellation& constellation, bool differential);

    Observation observation() const { return d_observation; }
    size_t samples() const { return d_observation == Observation::pair ? 2 : 1; }
    size_t bits() const { return d_bits; }
    //! The points that may have come before a frame, as far as that changes what is observed.
    size_t starts() const { return d_observation == Observation::pair ? d_steps.size() : 1; }

    //! Every observation that can be sent: for each value in turn, from each start.
    Samples alphabet() const;
    //! The observations of `count` symbols that carry these bits.
    Samples observations(const uint8_t* bits, size_t count, size_t start) const;

private:
    //! Returns the index of the point that is sent.
    size_t append(size_t value, size_t before, Samples& observations) const;

    Samples d_points;
    std::vector<size_t> d_steps;
    size_t d_bits;
    Observation d_observation = Observation::symbol;
};

} // namespace gr::reedmuller::link
