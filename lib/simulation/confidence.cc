// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/refuse.h"

#include <gnuradio/reedmuller/simulator.h>

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/normal.hpp>

#include <algorithm>
#include <cmath>

namespace gr::reedmuller {

std::pair<double, double> confidence_interval(uint64_t errors, uint64_t trials, double confidence)
{
    if (errors > trials) {
        refuse(errors, " errors cannot come from ", trials, " trials");
    }
    if (!(confidence > 0 && confidence < 1)) {
        refuse("confidence must be between 0 and 1, such as 0.95, not ", confidence);
    }
    const auto n = static_cast<double>(trials);
    const auto k = static_cast<double>(errors);
    const double tail = (1 - confidence) / 2;
    // Boost's series give up on huge counts, where the normal limit agrees to eight digits.
    if (std::min(k, n - k) > 1e9) {
        const double z = quantile(complement(boost::math::normal(), tail));
        const double margin = z * std::sqrt(k * (n - k) / n);
        return { (k - margin) / n, (k + margin) / n };
    }
    using Binomial = boost::math::binomial_distribution<double>;
    return { Binomial::find_lower_bound_on_p(n, k, tail),
             Binomial::find_upper_bound_on_p(n, k, tail) };
}

} // namespace gr::reedmuller
