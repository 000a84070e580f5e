// SPDX-License-Identifier: GPL-3.0-or-later
//
// Exponentials, on Highway's own functions.
#pragma once

#include "kernels/highway/vector.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

template <typename Function>
HWY_INLINE void replace_each(double* x, size_t count, const Function& function)
{
    const size_t rest = count % width<double>;
    double* const end = x + count - rest;
    for (; x != end; x += width<double>) {
        hn::StoreU(function(hn::LoadU(tag<double>, x)), tag<double>, x);
    }
    if (rest != 0) {
        HWY_ALIGN double last[width<double>];
        store(all(1.0), last, 0);
        std::copy_n(x, rest, last);
        store(function(load(last, 0)), last, 0);
        std::copy_n(last, rest, x);
    }
}

HWY_FLATTEN inline void exp_each(double* x, size_t count)
{
    replace_each(x, count, [](Vector<double> one) HWY_ATTR {
        const auto least = all(least_exponent);
        return hn::IfThenZeroElse(hn::Lt(one, least), hn::Exp(tag<double>, hn::Max(one, least)));
    });
}

HWY_FLATTEN inline void log_each(double* x, size_t count)
{
    replace_each(x, count, [](Vector<double> one) HWY_ATTR { return hn::Log(tag<double>, one); });
}

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
