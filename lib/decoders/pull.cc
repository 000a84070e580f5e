// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/pull.h"

#include "code/layered_code.h"

#include <array>
#include <cmath>

namespace gr::reedmuller::pull {

std::vector<uint16_t> cyclic_order(int m)
{
    constexpr std::array<int, Code::max_m + 1 - shortest_m> primitive{ 0x211, 0x409, 0x805,
                                                                       0x1053 };
    const int n = 1 << m;
    std::vector<uint16_t> order(n);
    for (int i = 0, power = 1; i < n - 1; i++) {
        order[i] = power;
        power = 2 * power < n ? 2 * power : 2 * power ^ primitive.at(m - shortest_m);
    }
    return order;
}

// Conditioning leaves ordinary values below 2^peak_exponent, and a layer may add up a few of them.
Strengths::Strengths(const Plan& plan)
    : d_share(plan.sent_code().rate() > 0.5 ? 1.0 / 7 : 1.0 / 5),
      d_certain(plan.code.n(), std::ldexp(16.0F, peak_exponent)),
      d_strengths(plan.code.n())
{
    if (plan.layer) {
        for (const int z : plan.layer->layered().embedding()->zeros) {
            d_certain[z] = 0;
        }
    }
}

void Strengths::measure(const float* frame)
{
    double total = 0;
    double heard_total = 0;
    int heard = 0;
    for (size_t z = 0; z < d_strengths.size(); z++) {
        const float magnitude = std::abs(frame[z]);
        const bool is_heard = magnitude > 0 && magnitude < d_certain[z];
        d_strengths[z] = is_heard ? 1 : 0;
        heard += is_heard ? 1 : 0;
        heard_total += is_heard ? magnitude : 0;
        total += magnitude;
    }
    const double pull = d_share * heard_total / std::max(heard, 1);
    // In whole eighths, so that the sums of fixed-point words stay exact in floats.
    const auto strength = static_cast<float>(std::rint(8 * pull) / 8);
    for (float& each : d_strengths) {
        each *= strength;
    }
    d_tolerance = std::ldexp(total, -21);
}

} // namespace gr::reedmuller::pull
