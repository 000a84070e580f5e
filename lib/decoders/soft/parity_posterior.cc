// SPDX-License-Identifier: GPL-3.0-or-later
//
// Exact soft output for RM(m, m - 1), whose words are those of even weight, and for RM(m, m).
// Every code or message bit is the parity of a set of positions. Before the parity check these are
// independent; the check then says that the other positions have the same parity.
#include "code/packed_code.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {
namespace {

//! The ratio of the XOR of two independent bits.
double ratio_of_xor(double a, double b)
{
    const double weaker = std::min(std::abs(a), std::abs(b));
    const double size = weaker + log_sum(0, -std::abs(a) - std::abs(b)) -
                        log_sum(0, -std::abs(std::abs(a) - std::abs(b)));
    return (a < 0) != (b < 0) ? -size : size;
}

class ParityPosterior final : public Posterior
{
public:
    explicit ParityPosterior(const Code& code)
        : d_n(code.n()), d_k(code.k()), d_checked(d_k < d_n), d_terms(d_n * d_k), d_after(d_n + 1)
    {
        std::vector<uint8_t> bits(d_k);
        for (size_t z = 0; z < d_n; z++) {
            PackedWord unit{};
            unit[z / 64] = uint64_t{ 1 } << (z % 64);
            code.packed().read_message(unit.data(), bits.data());
            for (size_t bit = 0; bit < d_k; bit++) {
                d_terms[bit * d_n + z] = bits[bit] != 0;
            }
        }
    }

    void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) override
    {
        for (size_t frame = 0; frame < frames.count; frame++) {
            const double* ratios = frames.ratios + frame * d_n;
            d_after[d_n] = no_positions;
            for (size_t z = d_n; z-- > 0;) {
                d_after[z] = ratio_of_xor(ratios[z], d_after[z + 1]);
            }
            beliefs.confidence[frame] = probability_of(frames.codewords + frame * d_n, ratios);
            if (ratios_wanted) {
                write_code_bits(ratios, beliefs.code_bits + frame * d_n);
                write_message_bits(ratios, beliefs.message_bits + frame * d_k);
            }
        }
    }

private:
    //! Their parity is 0, more surely than any input can say.
    static constexpr double no_positions = 4 * certain_ratio;

    double probability_of(const uint8_t* word, const double* ratios) const
    {
        double logarithm = d_checked ? log_sum(0, -d_after[0]) : 0;
        for (size_t z = 0; z < d_n; z++) {
            logarithm -= log_sum(0, word[z] != 0 ? ratios[z] : -ratios[z]);
        }
        return std::min(1.0, std::exp(logarithm));
    }

    void write_code_bits(const double* ratios, double* code_bits) const
    {
        double before = no_positions;
        for (size_t z = 0; z < d_n; z++) {
            code_bits[z] = ratios[z] + (d_checked ? ratio_of_xor(before, d_after[z + 1]) : 0);
            before = ratio_of_xor(before, ratios[z]);
        }
    }

    void write_message_bits(const double* ratios, double* message_bits) const
    {
        for (size_t bit = 0; bit < d_k; bit++) {
            double terms = no_positions;
            double others = no_positions;
            for (size_t z = 0; z < d_n; z++) {
                if (d_terms[bit * d_n + z]) {
                    terms = ratio_of_xor(terms, ratios[z]);
                } else if (d_checked) {
                    others = ratio_of_xor(others, ratios[z]);
                }
            }
            message_bits[bit] = terms + (d_checked ? others : 0);
        }
    }

    const size_t d_n;
    const size_t d_k;
    const bool d_checked;
    //! For each message bit, the positions that it is the parity of.
    std::vector<bool> d_terms;
    //! The ratio of the parity of the positions from each one on.
    std::vector<double> d_after;
};

} // namespace

std::unique_ptr<Posterior> make_parity_posterior(const Code& code)
{
    return std::make_unique<ParityPosterior>(code);
}

} // namespace gr::reedmuller
