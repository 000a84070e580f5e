// SPDX-License-Identifier: GPL-3.0-or-later
//
// Exact soft output for a code of few words. One transform gives the cost of every word, and a
// second one the total likelihood of those with a 0 and with a 1 at each bit.
//
// Both are Hadamard transforms that keep the terms of even and of odd parity apart instead of
// subtracting them. Nothing cancels, so a ratio of 1000 is as precise as one of 1.
#include "code/message_transform.h"
#include "decoders/soft/posterior.h"

#include <algorithm>
#include <functional>
#include <limits>

namespace gr::reedmuller {
namespace {

struct ParitySums {
    double even;
    double odd;
};

//! Cell i gets the terms of each cell t, with even and odd swapped where i & t has odd parity.
template <typename Add>
void transform(std::vector<ParitySums>& cells, const Add& add)
{
    for_each_butterfly(cells, [&add](ParitySums& a, ParitySums& b) {
        const ParitySums swapped{ add(a.even, b.odd), add(a.odd, b.even) };
        a = { add(a.even, b.even), add(a.odd, b.odd) };
        b = swapped;
    });
}

class ExactPosterior final : public Posterior
{
public:
    explicit ExactPosterior(const Code& code)
        : d_n(code.n()),
          d_k(code.k()),
          d_columns(d_n),
          d_scrambling(code.encode(std::vector<uint8_t>(d_k))),
          d_costs(size_t{ 1 } << d_k),
          d_sums(d_costs.size())
    {
        const std::vector<uint8_t> generator = code.generator();
        for (size_t i = 0; i < generator.size(); i++) {
            d_columns[i % d_n] |= uint32_t{ generator[i] } << (i / d_n);
        }
    }

    void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) override
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            find_costs(frames.ratios + frame * d_n);
            const double total = find_likelihoods();
            beliefs.confidence[frame] = d_sums[number_of(frames.bits + frame * d_k)].even / total;
            if (ratios_wanted) {
                find_ratios(beliefs.code_bits + frame * d_n, beliefs.message_bits + frame * d_k);
            }
        }
    }

private:
    //! A sum below this has lost terms to underflow.
    static constexpr double least_precise_sum = 1e-280;
    static constexpr double largest_counted_cost = 700;

    size_t number_of(const uint8_t* bits) const
    {
        size_t number = 0;
        for (size_t bit = 0; bit < d_k; bit++) {
            number |= size_t{ bits[bit] } << bit;
        }
        return number;
    }

    //! Each message's cost above the least.
    void find_costs(const double* ratios)
    {
        std::fill(d_sums.begin(), d_sums.end(), ParitySums{ 0, 0 });
        for (size_t j = 0; j < d_n; j++) {
            const double ratio = d_scrambling[j] != 0 ? -ratios[j] : ratios[j];
            d_sums[d_columns[j]].even += std::max(-ratio, 0.0);
            d_sums[d_columns[j]].odd += std::max(ratio, 0.0);
        }
        transform(d_sums, std::plus<>());
        double least = d_sums[0].even;
        for (const ParitySums& sums : d_sums) {
            least = std::min(least, sums.even);
        }
        std::transform(d_sums.begin(), d_sums.end(), d_costs.begin(),
                       [least](const ParitySums& sums) { return sums.even - least; });
    }

    //! Puts each message's likelihood in its cell, and returns their sum.
    double find_likelihoods()
    {
        double total = 0;
        for (size_t message = 0; message < d_costs.size(); message++) {
            const double cost = d_costs[message];
            d_sums[message] = { cost < largest_counted_cost ? std::exp(-cost) : 0, 0 };
            total += d_sums[message].even;
        }
        return total;
    }

    void find_ratios(double* code_bits, double* message_bits)
    {
        transform(d_sums, std::plus<>());
        bool precise = true;
        write_ratios(code_bits, message_bits, [&precise](const ParitySums& sums) {
            precise = precise && std::min(sums.even, sums.odd) > least_precise_sum;
            return precise ? std::log(sums.even / sums.odd) : 0;
        });
        if (precise) {
            return;
        }
        // Logarithms reach further, and are slower.
        std::transform(d_costs.begin(), d_costs.end(), d_sums.begin(), [](double cost) {
            return ParitySums{ -cost, std::numeric_limits<double>::lowest() };
        });
        transform(d_sums, log_sum);
        write_ratios(code_bits, message_bits,
                     [](const ParitySums& sums) { return sums.even - sums.odd; });
    }

    template <typename Ratio>
    void write_ratios(double* code_bits, double* message_bits, const Ratio& ratio_of) const
    {
        for (size_t j = 0; j < d_n; j++) {
            // Such a bit is the same in every word.
            const double ratio = d_columns[j] == 0 ? certain_ratio : ratio_of(d_sums[d_columns[j]]);
            code_bits[j] = d_scrambling[j] != 0 ? -ratio : ratio;
        }
        for (size_t bit = 0; bit < d_k; bit++) {
            message_bits[bit] = ratio_of(d_sums[size_t{ 1 } << bit]);
        }
    }

    const size_t d_n;
    const size_t d_k;
    std::vector<uint32_t> d_columns;
    const std::vector<uint8_t> d_scrambling;
    std::vector<double> d_costs;
    std::vector<ParitySums> d_sums;
};

} // namespace

std::unique_ptr<Posterior> make_exact_posterior(const Code& code)
{
    return std::make_unique<ExactPosterior>(code);
}

} // namespace gr::reedmuller
