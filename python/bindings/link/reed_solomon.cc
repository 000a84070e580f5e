// SPDX-License-Identifier: GPL-3.0-or-later
//
// gr-fec's Reed-Solomon codec, which GNU Radio does not offer to Python.
#include "link/bindings.h"

#include <gnuradio/fec/api.h>
extern "C" {
#include <gnuradio/fec/rs.h>
}

#include <array>
#include <memory>

namespace gr::reedmuller::python {
namespace {

constexpr int word_bytes = 255;

bool fill_erasures(py::array_t<uint8_t> words, int parity, const std::vector<int>& erased)
{
    auto bytes = words.mutable_unchecked<2>();
    const auto is_outside = [](int row) { return row < 0 || row >= word_bytes; };
    if (bytes.shape(0) != word_bytes || parity < 1 || parity >= word_bytes ||
        erased.size() > static_cast<size_t>(parity) ||
        std::any_of(erased.begin(), erased.end(), is_outside)) {
        throw py::value_error("give 255 rows, and no more erased ones than there is parity");
    }
    const py::gil_scoped_release unlocked;
    const std::unique_ptr<void, decltype(&free_rs_char)> codec(init_rs_char(8, 0x11d, 1, 1, parity),
                                                               free_rs_char);
    if (!codec) {
        throw std::bad_alloc();
    }
    std::array<uint8_t, word_bytes> word{};
    // The decoder overwrites these with the places that it corrected.
    std::array<int, word_bytes> places{};
    for (py::ssize_t column = 0; column < bytes.shape(1); column++) {
        for (int row = 0; row < word_bytes; row++) {
            word[row] = bytes(row, column);
        }
        std::copy(erased.begin(), erased.end(), places.begin());
        if (decode_rs_char(codec.get(), word.data(), places.data(),
                           static_cast<int>(erased.size())) < 0) {
            return false;
        }
        for (const int row : erased) {
            bytes(row, column) = word[row];
        }
    }
    return true;
}

} // namespace

void bind_reed_solomon(py::module_& module)
{
    using namespace pybind11::literals;
    module.def("fill_erasures", &fill_erasures, "words"_a.noconvert(), "parity"_a, "erased"_a,
               "Fills the erased rows of words, whose columns are Reed-Solomon words of 255 bytes "
               "that end in parity bytes. False if the other rows contradict each other.");
}

} // namespace gr::reedmuller::python
