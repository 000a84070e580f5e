// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/bindings.h"

#include <gnuradio/reedmuller/code.h>
#include <gnuradio/reedmuller/kernels.h>

#include <numeric>

namespace gr::reedmuller::python {
namespace {

using namespace pybind11::literals;
using Shape = std::vector<py::ssize_t>;

Shape shape_of(const py::array& array) { return { array.shape(), array.shape() + array.ndim() }; }

py::tuple as_tuple(const Shape& shape) { return py::tuple(py::cast(shape)); }

Array<float> soft_array(const py::object& given)
{
    const py::array array = real_array(given, "soft values");
    if (const char kind = array.dtype().kind(); kind == 'b' || kind == 'u') {
        throw py::value_error("soft values need a sign, which " +
                              std::string(py::str(array.dtype())) +
                              " lacks; for hard bits pass 2.0 * bits - 1");
    }
    return array;
}

//! An array whose last axis is one frame.
struct Frames {
    explicit Frames(const Array<float>& given) : values(given), n(given.shape(given.ndim() - 1))
    {
        while (m < Code::max_m && 1 << m < n) {
            m++;
        }
        if (1 << m != n) {
            throw py::value_error("the last axis must be one frame, whose length is a power of two "
                                  "from 2 to 4096, not " +
                                  std::to_string(n));
        }
        count = values.size() / n;
    }

    Shape shape_with(py::ssize_t length) const
    {
        Shape shape = shape_of(values);
        shape.back() = length;
        return shape;
    }

    Array<float> values;
    py::ssize_t n;
    int m = 1;
    size_t count = 0;
};

//! A new array, which write(data) fills without the GIL.
template <typename T, typename Write>
Array<T> filled(const Shape& shape, const Write& write)
{
    Array<T> result(shape);
    T* data = result.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        write(data);
    }
    return result;
}

Array<float> min_sum(Kernels& kernels, const py::object& first, const py::object& second)
{
    const Array<float> a = soft_array(first);
    const Array<float> b = soft_array(second);
    if (shape_of(a) != shape_of(b)) {
        throw py::value_error(py::str("a and b must have one shape, not {} and {}")
                                  .format(as_tuple(shape_of(a)), as_tuple(shape_of(b)))
                                  .cast<std::string>());
    }
    return filled<float>(shape_of(a),
                         [&](float* out) { kernels.min_sum(a.data(), b.data(), a.size(), out); });
}

Array<int> projection_array(const py::object& given, const Frames& x)
{
    return exact_array<int>(given, "projections", "whole numbers from 1 to n - 1", 1, x.n - 1);
}

Array<float> project_once(Kernels& kernels, const Frames& x, int b)
{
    return filled<float>(x.shape_with(x.n / 2), [&](float* out) {
        kernels.project(x.values.data(), x.count, x.m, b, out);
    });
}

Array<float> project(Kernels& kernels, const py::object& soft, const py::object& b)
{
    const Frames x(soft_array(soft));
    if (!py::isinstance<py::iterable>(b)) {
        return project_once(kernels, x, b.cast<Whole>());
    }
    const Array<int> chain = projection_array(b, x);
    if (chain.ndim() != 1 || chain.size() < 1 || chain.size() > x.m) {
        throw py::value_error("b must be one projection, or a chain of 1 to m of them");
    }
    Array<float> values = x.values;
    for (py::ssize_t level = 0; level < chain.size(); level++) {
        values = project_once(kernels, Frames(values), chain.at(level));
    }
    return values;
}

Array<float> hadamard(Kernels& kernels, const py::object& values)
{
    const Frames x(real_array(values, "values"));
    return filled<float>(x.shape_with(x.n),
                         [&](float* out) { kernels.hadamard(x.values.data(), x.count, x.m, out); });
}

Array<uint8_t> decode_first_order(Kernels& kernels, const py::object& soft)
{
    const Frames x(soft_array(soft));
    return filled<uint8_t>(x.shape_with(x.n), [&](uint8_t* out) {
        kernels.decode_first_order(x.values.data(), x.count, x.m, out);
    });
}

Array<int> subspaces(Whole m, Whole r)
{
    const std::vector<int> numbers = Kernels::subspaces(m, r);
    const py::ssize_t depth = r - 1;
    return Array<int>({ static_cast<py::ssize_t>(numbers.size()) / depth, depth }, numbers.data());
}

//! One for each projection and frame, from that or from one for each projection.
Array<float> weight_array(const py::object& given, const Shape& shape)
{
    Array<float> weights = real_array(given, "weights");
    if (shape_of(weights) == shape) {
        return weights;
    }
    if (shape_of(weights) != Shape{ shape.front() }) {
        throw py::value_error(
            py::str("weights must have the shape {} or, one for each frame too, {}, not {}")
                .format(as_tuple({ shape.front() }), as_tuple(shape), as_tuple(shape_of(weights)))
                .cast<std::string>());
    }
    const py::ssize_t frames =
        std::accumulate(shape.begin() + 1, shape.end(), py::ssize_t{ 1 }, std::multiplies<>());
    return { weights.attr("repeat")(frames) };
}

Array<float> aggregate(Kernels& kernels,
                       const py::object& soft,
                       const py::object& projections,
                       const py::object& words,
                       const py::object& weights)
{
    const Frames x(soft_array(soft));
    const Array<int> listed = projection_array(projections, x);
    const int depth = listed.ndim() == 2 ? static_cast<int>(listed.shape(1)) : 1;
    if (listed.size() == 0 || listed.ndim() > 2 || depth > x.m) {
        throw py::value_error("aggregation needs a list of at least one projection, or of chains "
                              "of up to m of them");
    }
    const Array<uint8_t> bits = bit_array(words);
    Shape expected = x.shape_with(x.n >> depth);
    expected.insert(expected.begin(), listed.size() / depth);
    if (shape_of(bits) != expected) {
        throw py::value_error(py::str("words must have the shape {}, one decoded projection after "
                                      "another, not {}")
                                  .format(as_tuple(expected), as_tuple(shape_of(bits)))
                                  .cast<std::string>());
    }
    expected.pop_back();
    const Array<float> factors =
        weights.is_none() ? Array<float>() : weight_array(weights, expected);
    const float* given = weights.is_none() ? nullptr : factors.data();
    const std::vector<int> chains(listed.data(), listed.data() + listed.size());
    return filled<float>(x.shape_with(x.n), [&](float* out) {
        kernels.aggregate(x.values.data(), x.count, x.m, chains, bits.data(), out, depth, given);
    });
}

constexpr const char* kernels_doc =
    R"(The steps of the projection decoders, for a decoder of your own.

backend       one of backends(); "auto" is $REEDMULLER_BACKEND or else the fastest
positive_bit  the bit that a positive value means: 1 in GNU Radio, 0 in textbooks

An array's last axis is one frame, of 2 to 4096 values and a power of two; any axes before it make
a batch. Values become float32. NaN counts as 0, and a magnitude above 2**100 as 2**100.)";

void bind_kernels(py::module_& module)
{
    py::class_<Kernels> bound(module, "Kernels", kernels_doc);
    bound
        .def(py::init([](const std::string& backend, Whole positive_bit) {
                 return std::make_unique<Kernels>(backend, positive_bit);
             }),
             "backend"_a = "auto", "positive_bit"_a = 1)
        .def_property_readonly("backend", &Kernels::backend, "The back end, with auto resolved.")
        .def_property_readonly("positive_bit", &Kernels::positive_bit,
                               "The bit that a positive value means.")
        .def("min_sum", &min_sum, "a"_a, "b"_a,
             "The soft value of the XOR of the bits of `a` and `b`, two arrays of any one shape.")
        .def("project", &project, "soft"_a, "b"_a,
             "Halve each frame of `soft` by the min-sum of positions z and z ^ `b`.\n"
             "If `b` is a chain of projections, such as a row of subspaces(), do so for each.")
        .def_static(
            "subspaces", &subspaces, "m"_a, "r"_a,
            "CPA's subspaces for RM(`m`, `r`), in the order in which Decoder numbers them. Each\n"
            "row is the chain of r - 1 projections that reaches one.")
        .def("hadamard", &hadamard, "values"_a,
             "The Hadamard transform of each frame of `values`, in natural order, not normalised.")
        .def("decode_first_order", &decode_first_order, "soft"_a,
             "The most likely codeword of RM(m, 1), as bits, for each frame of `soft`.")
        .def("aggregate", &aggregate, "soft"_a, "projections"_a, "words"_a,
             "weights"_a = py::none(),
             "The sum of the votes on `soft`. `words[i]` is the bits that\n"
             "project(soft, projections[i]) decoded to. `weights[i]`, a number or one for each\n"
             "frame, multiplies that projection's votes.");
    describe_by_arguments(bound, { "backend", "positive_bit" });
}

} // namespace
} // namespace gr::reedmuller::python

PYBIND11_MODULE(_kernels, module) { gr::reedmuller::python::bind_kernels(module); }
