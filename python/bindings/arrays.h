// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

//! From whatever the user passes to contiguous arrays, with no silent change of value.
namespace gr::reedmuller::python {

namespace py = pybind11;

template <typename T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

//! NumPy takes bytes for one string, and an iterator or a dict's values for one object.
inline py::array array_from(const py::object& given)
{
    if (py::isinstance<py::array>(given)) {
        return py::reinterpret_borrow<py::array>(given);
    }
    if (py::isinstance<py::bytes>(given)) {
        return py::array::ensure(py::memoryview(given));
    }
    py::array array = py::array::ensure(given);
    if (!array || array.ndim() != 0) {
        return array;
    }
    const py::module_ kinds = py::module_::import("collections.abc");
    const bool is_stream = py::isinstance(given, kinds.attr("Iterator")) ||
                           py::isinstance(given, kinds.attr("ValuesView"));
    return is_stream ? py::array::ensure(py::list(given)) : array;
}

inline py::array real_array(const py::object& given, const std::string& what)
{
    py::array array = array_from(given);
    if (!array || array.ndim() == 0) {
        throw py::value_error(what +
                              " must be an array or a list of numbers, with rows of one length");
    }
    const char kind = array.dtype().kind();
    if (kind == 'c') {
        throw py::value_error(what + " must be real; for BPSK pass the samples' real part");
    }
    if (kind != 'b' && kind != 'i' && kind != 'u' && kind != 'f') {
        throw py::value_error(what + " must be numbers, not " +
                              std::string(py::str(array.dtype())));
    }
    return array;
}

//! Whole numbers as T. `rule` says which are allowed, should one not fit.
template <typename T>
Array<T> exact_array(
    const py::object& given, const std::string& what, const std::string& rule, T low, T high)
{
    const py::array array = real_array(given, what);
    if (py::isinstance<py::array_t<T>>(array)) {
        return array;
    }
    // NumPy checks and narrows whole numbers many times as fast as the loop below.
    if (array.dtype().kind() != 'f' && array.size() > 1024 &&
        array.attr("min")() >= py::int_(low) && array.attr("max")() <= py::int_(high)) {
        return array;
    }
    const Array<double> wide(array);
    const double* values = wide.data();
    for (py::ssize_t i = 0, size = wide.size(); i < size; i++) {
        if (!(values[i] >= low && values[i] <= high) || values[i] != static_cast<T>(values[i])) {
            throw py::value_error(py::str("{} must be {}, but item {} is {:g}")
                                      .format(what, rule, i, values[i])
                                      .cast<std::string>());
        }
    }
    return wide;
}

inline Array<uint8_t> bit_array(const py::object& given)
{
    return exact_array<uint8_t>(given, "bits", "0 or 1", 0, 1);
}

inline std::vector<uint8_t> payload_bytes(const py::object& payload)
{
    const py::buffer buffer =
        py::isinstance<py::buffer>(payload)
            ? payload
            : py::object(exact_array<uint8_t>(payload, "payload", "from 0 to 255", 0, 255));
    const py::buffer_info view = buffer.request();
    if (view.itemsize != 1 || view.ndim != 1) {
        throw py::value_error("payload must be bytes, a flat array of uint8 or a list of bytes");
    }
    std::vector<uint8_t> bytes(view.size);
    for (py::ssize_t i = 0; i < view.size; i++) {
        bytes[i] = static_cast<const uint8_t*>(view.ptr)[i * view.strides[0]];
    }
    return bytes;
}

inline void require_sign(const py::array& soft, const std::string& cure)
{
    if (const char kind = soft.dtype().kind(); kind == 'b' || kind == 'u') {
        throw py::value_error("soft values need a sign, which " +
                              std::string(py::str(soft.dtype())) + " lacks; for hard bits pass " +
                              cure);
    }
}

//! Whether value(0) to value(count - 1) look like bits. Ordinary ones end the search at once.
template <typename Value>
bool are_zeros_and_ones(ptrdiff_t count, const Value& value)
{
    ptrdiff_t ones = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        if (value(i) != 0 && value(i) != 1) {
            return false;
        }
        ones += value(i) == 1 ? 1 : 0;
    }
    // Nothing but 0, or nothing but 1, is as likely to be meant: silence, or a constant word.
    return ones > 0 && ones < count;
}

inline void warn_of_hard_bits(const std::string& what, const std::string& cure)
{
    const std::string message = "these " + what + " are all 0 or 1, but the sign carries the bit " +
                                "and 0 is an erasure; for hard bits pass " + cure;
    const py::object category =
        py::module_::import("gnuradio.reedmuller._core").attr("HardBitsWarning");
    if (PyErr_WarnEx(category.ptr(), message.c_str(), 1) != 0) {
        throw py::error_already_set();
    }
}

//! For values whose sign carries the bit.
template <typename T>
void warn_of_hard_bits(const Array<T>& values, const std::string& what, const std::string& cure)
{
    if (are_zeros_and_ones(values.size(),
                           [first = values.data()](ptrdiff_t i) { return first[i]; })) {
        warn_of_hard_bits(what, cure);
    }
}

//! Frames laid out as the user gave them: one per row, or a flat stream.
class Layout
{
public:
    Layout(const py::array& array, py::ssize_t frame_length, const char* symbol)
        : d_leading(array.shape(), array.shape() + array.ndim() - 1),
          d_frames(array.size() / frame_length)
    {
        const py::ssize_t row = array.shape(array.ndim() - 1);
        if (array.ndim() > 1 && row != frame_length) {
            throw py::value_error(py::str("each row must be one frame of {} = {} values, not {}; "
                                          "transpose the array or pass it flat")
                                      .format(symbol, frame_length, row)
                                      .cast<std::string>());
        }
    }

    template <typename T>
    Array<T> frames_of(py::ssize_t length) const
    {
        std::vector<py::ssize_t> shape = d_leading;
        shape.push_back(d_leading.empty() ? d_frames * length : length);
        return Array<T>(shape);
    }

    template <typename T>
    Array<T> one_per_frame() const
    {
        return d_leading.empty() ? Array<T>(d_frames) : Array<T>(d_leading);
    }

private:
    std::vector<py::ssize_t> d_leading;
    py::ssize_t d_frames;
};

} // namespace gr::reedmuller::python
