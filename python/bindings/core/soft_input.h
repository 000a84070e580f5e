// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/reedmuller/decoder.h>

namespace gr::reedmuller::python {

//! An array of soft values. It is left where it is if SoftFrames can describe it.
class SoftInput
{
public:
    SoftInput(const py::object& given, const Decoder& decoder)
        : SoftInput(real_array(given, "soft values"), decoder)
    {
    }

    SoftInput(const py::array& array, const Decoder& decoder)
        : layout(array, decoder.code().n(), "n"),
          frames(decoder.code().frames_in_codewords(array.size())),
          d_decoder(decoder),
          d_array(array),
          d_values(describe())
    {
        if (std::visit([this](const auto* first) { return are_hard_bits(first); },
                       d_values.first)) {
            warn_of_hard_bits("soft values", cure());
        }
    }

    //! The frames from number `first` on.
    SoftFrames from(size_t first) const { return d_values.after(first, n()); }

    //! Some frames as floats, until the next call. Doubles beyond a float's range are scaled into
    //! it, unless their scale has a meaning.
    const float* floats(size_t first, size_t count, bool are_ratios = false)
    {
        if (const float* ready = from(first).as_floats()) {
            return ready;
        }
        const std::optional<FixedPoint> format = d_decoder.options().fixed_point;
        const bool scale_is_free = !are_ratios && !(format && format->gain());
        std::vector<int> exponents(count);
        d_floats.resize(count * n());
        from(first).narrow(count, n(), d_floats.data(), scale_is_free ? exponents.data() : nullptr);
        return d_floats.data();
    }

    const Layout layout;
    const size_t frames;

private:
    size_t n() const { return d_decoder.code().n(); }

    std::string cure() const
    {
        return d_decoder.options().positive_bit == 1 ? "2.0 * bits - 1" : "1 - 2.0 * bits";
    }

    SoftFrames describe()
    {
        const char kind = d_array.dtype().kind();
        if (kind == 'b' || kind == 'u') {
            require_sign(d_array, cure());
        }
        if (kind == 'f' && d_array.itemsize() > 4) {
            return describe_as<double>();
        }
        return d_array.itemsize() == 1 ? describe_as<int8_t>() : describe_as<float>();
    }

    template <typename Value>
    SoftFrames describe_as()
    {
        constexpr auto size = static_cast<py::ssize_t>(sizeof(Value));
        const bool has_type = py::isinstance<py::array_t<Value>>(d_array);
        if (has_type && (d_array.flags() & py::array::c_style) != 0) {
            return static_cast<const Value*>(d_array.data());
        }
        if (has_type && d_array.ndim() == 2 && d_array.strides(0) % size == 0 &&
            d_array.strides(1) % size == 0) {
            return { static_cast<const Value*>(d_array.data()),
                     SoftFrames::Steps{ d_array.strides(0) / size, d_array.strides(1) / size } };
        }
        d_array = Array<Value>(d_array);
        return static_cast<const Value*>(d_array.data());
    }

    template <typename Value>
    bool are_hard_bits(const Value* first) const
    {
        const auto length = static_cast<ptrdiff_t>(n());
        const SoftFrames::Steps steps = d_values.steps.value_or(SoftFrames::Steps{ length, 1 });
        return are_zeros_and_ones(static_cast<ptrdiff_t>(frames) * length, [&](ptrdiff_t i) {
            return first[i / length * steps.frame + i % length * steps.value];
        });
    }

    const Decoder& d_decoder;
    py::array d_array;
    const SoftFrames d_values;
    std::vector<float> d_floats;
};

} // namespace gr::reedmuller::python
