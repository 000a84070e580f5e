// SPDX-License-Identifier: GPL-3.0-or-later
//
// For a module whose classes copy their Decoder and run it in C++. A subclass's own decode() would
// be lost in that copy, so every argument of that type refuses one.
#pragma once

#include <gnuradio/reedmuller/decoder.h>
#include <pybind11/pybind11.h>

template <>
struct pybind11::detail::type_caster<gr::reedmuller::Decoder>
    : type_caster_base<gr::reedmuller::Decoder> {
    bool load(handle given, bool convert)
    {
        if (!type_caster_base::load(given, convert)) {
            return false;
        }
        if (value && get_override(static_cast<gr::reedmuller::Decoder*>(value), "decode")) {
            throw type_error("this runs its decoder in C++, and cannot call a subclass's own "
                             "decode(); give it a plain Decoder");
        }
        return true;
    }
};
