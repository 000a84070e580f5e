// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <memory>
#include <vector>

namespace gr::digital {
class constellation;
}

namespace gr::reedmuller::link {

//! What the stock Constellation Modulator takes from a constellation object.
struct StockConstellation {
    //! Throws if there is none, or if the modulator could not use it.
    explicit StockConstellation(const std::shared_ptr<digital::constellation>& constellation);

    //! The points in the order of the values that they carry with no differential coding.
    std::vector<std::complex<float>> points_by_value() const;

    size_t samples;
    //! `samples` numbers for each point in turn.
    std::vector<std::complex<float>> points;
    //! For each value of a symbol's bits: its point, or with differential coding the step from the
    //! point before. Their number is a power of two.
    std::vector<size_t> indices;
};

} // namespace gr::reedmuller::link
