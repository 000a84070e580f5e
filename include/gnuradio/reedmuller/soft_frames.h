// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/api.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>

namespace gr::reedmuller {

//! Frames of soft values, as they lie in memory. A pointer alone means one frame after another.
struct REEDMULLER_API SoftFrames {
    //! Distances in values, for a table that is stored by columns or is a part of another.
    struct Steps {
        //! From one frame's first value to the next frame's.
        ptrdiff_t frame;
        //! From one value of a frame to its next.
        ptrdiff_t value;
    };

    /*!
     * \brief Refers to values, which it does not copy.
     * \param first The first frame's first value: a float, a double or an int8_t.
     * \param steps Where the others are, unless they simply follow.
     */
    template <typename Value>
    SoftFrames(const Value* first, std::optional<Steps> steps = std::nullopt)
        : first(first), steps(steps)
    {
    }

    /*!
     * \brief Skips frames.
     * \param frames How many.
     * \param n The values in a frame.
     * \return The frames after them.
     */
    SoftFrames after(size_t frames, size_t n) const;
    //! \return The values, if they are floats that simply follow each other, or else null.
    const float* as_floats() const;
    /*!
     * \brief Copies frames as floats. A finite value stays finite, as infinity means certainty.
     * \param frames How many frames.
     * \param n The values in a frame.
     * \param floats Receives frames * n values.
     * \param exponents If not null, a frame of doubles beyond a float's range is divided by a power
     * of two. This receives each frame's exponent, which is 0 for the others.
     */
    void narrow(size_t frames, size_t n, float* floats, int* exponents = nullptr) const;

    //! The first frame's first value.
    std::variant<const float*, const double*, const int8_t*> first;
    //! Where the others are, unless they simply follow.
    std::optional<Steps> steps;
};

} // namespace gr::reedmuller
