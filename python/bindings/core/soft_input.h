// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/reedmuller/decoder.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::reedmuller::python {

//! Soft values as float32. Frames of doubles beyond its range are scaled into it, not lost.
class SoftInput
{
public:
    //! `are_ratios` says that their scale has a meaning, so they must keep it.
    SoftInput(const py::object& given, const Decoder& decoder, bool are_ratios = false)
        : SoftInput(real_array(given, "soft values"), decoder.code(), decoder.options(), are_ratios)
    {
    }

    SoftInput(const py::array& array,
              const Code& code,
              const DecoderOptions& options,
              bool are_ratios = false)
        : layout(array, code.n(), "n"),
          frames(code.frames_in_codewords(array.size())),
          d_n(code.n())
    {
        const std::string cure = options.positive_bit == 1 ? "2.0 * bits - 1" : "1 - 2.0 * bits";
        require_sign(array, cure);
        if (array.dtype().kind() == 'f' && array.itemsize() > 4) {
            narrow(array, !are_ratios && (!options.fixed_point || !options.fixed_point->gain()));
        } else {
            values = array;
        }
        warn_of_hard_bits(values, "soft values", cure);
    }

    //! Takes output values back to the scale of the input, as far as float32 reaches.
    void restore_scale(float* soft) const
    {
        for (const auto& [frame, exponent] : d_scaled) {
            for (size_t i = frame * d_n; i < (frame + 1) * d_n; i++) {
                soft[i] = std::clamp(std::ldexp(soft[i], exponent), -FLT_MAX, FLT_MAX);
            }
        }
    }

    Layout layout;
    size_t frames;
    Array<float> values;

private:
    //! A finite value stays finite, since infinity means certainty.
    static float narrowed(double x)
    {
        return static_cast<float>(std::isfinite(x) ? std::clamp<double>(x, -FLT_MAX, FLT_MAX) : x);
    }

    static bool is_out_of_range(double x)
    {
        return std::isfinite(x) && x != 0 && (std::abs(x) < 1e-20 || std::abs(x) > FLT_MAX);
    }

    //! The largest magnitude once the top eighth, which may be outliers, is set aside.
    static double large_magnitude(const double* frame, size_t n)
    {
        std::vector<double> magnitudes;
        for (size_t z = 0; z < n; z++) {
            if (std::isfinite(frame[z]) && frame[z] != 0) {
                magnitudes.push_back(std::abs(frame[z]));
            }
        }
        const auto chosen = magnitudes.begin() + magnitudes.size() / 8;
        std::nth_element(magnitudes.begin(), chosen, magnitudes.end(), std::greater<>());
        return *chosen;
    }

    void narrow(const Array<double>& wide, bool scale_is_free)
    {
        values = Array<float>(wide.size());
        for (size_t frame = 0; frame < frames; frame++) {
            const double* from = wide.data() + frame * d_n;
            float* to = values.mutable_data() + frame * d_n;
            if (!scale_is_free || std::none_of(from, from + d_n, is_out_of_range)) {
                std::transform(from, from + d_n, to, narrowed);
                continue;
            }
            const int exponent = std::ilogb(large_magnitude(from, d_n));
            std::transform(from, from + d_n, to,
                           [exponent](double x) { return narrowed(std::ldexp(x, -exponent)); });
            d_scaled.emplace_back(frame, exponent);
        }
    }

    size_t d_n;
    //! The frames that were divided by a power of two, each with its exponent.
    std::vector<std::pair<size_t, int>> d_scaled;
};

} // namespace gr::reedmuller::python
