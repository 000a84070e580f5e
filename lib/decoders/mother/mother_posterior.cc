// SPDX-License-Identifier: GPL-3.0-or-later
//
// Given that its shortened positions are certain, the mother's words have the probabilities of the
// layered code's.
#include "code/packed_code.h"
#include "decoders/backends.h"
#include "decoders/mother/mother.h"
#include "decoders/mother/mother_frames.h"

namespace gr::reedmuller {
namespace {

class MotherPosterior final : public Posterior
{
public:
    MotherPosterior(std::unique_ptr<Posterior> mother, const Plan& plan)
        : d_code(plan.sent_code()),
          d_embedding(*d_code.layered().embedding()),
          d_mother(std::move(mother)),
          d_frames(plan, kernels_of(plan.options.backend)),
          d_values(d_mother->capacity(), plan.code.n()),
          d_units(d_mother->capacity()),
          d_ratios(d_units.size(), plan.code.n()),
          d_words(d_units.size(), plan.code.n()),
          d_bits(d_units.size(), plan.code.k()),
          d_code_bits(d_units.size(), plan.code.n()),
          d_message_bits(d_units.size(), plan.code.k())
    {
    }

    size_t capacity() const override { return d_mother->capacity(); }

    void weigh(const DecidedFrames& frames, bool ratios_wanted, const Beliefs& beliefs) override
    {
        const size_t n = d_code.n();
        const size_t k = d_code.k();
        d_frames.fill(frames.input, frames.count, d_values[0], d_units.data());
        for (size_t frame = 0; frame < frames.count; frame++) {
            add_up(frames.ratios + frame * n, d_ratios[frame]);
            embed(frames.bits + frame * k, frame);
        }
        d_mother->weigh(
            { frames.count, d_values[0], d_ratios[0], d_words[0], frames.members, d_bits[0] },
            ratios_wanted, { d_code_bits[0], d_message_bits[0], beliefs.confidence });
        for (size_t frame = 0; frame < frames.count; frame++) {
            d_embedding.mother.encode(d_bits[frame], 1, d_words[frame]);
            d_frames.read_message((d_embedding.message_in_word ? d_words : d_bits)[frame],
                                  frames.bits + frame * k);
            if (ratios_wanted) {
                read_ratios(frame, beliefs.code_bits + frame * n, beliefs.message_bits + frame * k);
            }
        }
    }

private:
    double unscrambled(size_t j, double ratio) const
    {
        return d_frames.inverted(j) != 0 ? -ratio : ratio;
    }

    void add_up(const double* ratios, double* sums) const
    {
        std::fill_n(sums, d_embedding.mother.n(), 0);
        for (int j = 0; j < d_code.n(); j++) {
            double& sum = sums[d_frames.position(j)];
            sum = std::clamp(sum + unscrambled(j, ratios[j]), -certain_ratio, certain_ratio);
        }
        for (const int position : d_embedding.zeros) {
            sums[position] = certain_ratio;
        }
    }

    //! Finds the mother's word and message for a message of the layered code.
    void embed(const uint8_t* bits, size_t frame)
    {
        const PackedCode& mother = d_embedding.mother.packed();
        PackedWord word;
        d_embedding.generator.multiply(bits, d_words[frame]);
        mother.pack(d_words[frame], word.data());
        mother.read_message(word.data(), d_bits[frame]);
    }

    void read_ratios(size_t frame, double* code_bits, double* message_bits) const
    {
        for (int j = 0; j < d_code.n(); j++) {
            code_bits[j] = unscrambled(j, d_code_bits[frame][d_frames.position(j)]);
        }
        const double* source = (d_embedding.message_in_word ? d_code_bits : d_message_bits)[frame];
        for (const int place : d_embedding.message_places) {
            *message_bits++ = source[place];
        }
    }

    const Code d_code;
    const Embedding& d_embedding;
    const std::unique_ptr<Posterior> d_mother;
    MotherFrames d_frames;
    Rows<float> d_values;
    std::vector<double> d_units;
    Rows<double> d_ratios;
    Rows<uint8_t> d_words;
    Rows<uint8_t> d_bits;
    Rows<double> d_code_bits;
    Rows<double> d_message_bits;
};

} // namespace

std::unique_ptr<Posterior> make_posterior_over(std::unique_ptr<Posterior> mother, const Plan& plan)
{
    return std::make_unique<MotherPosterior>(std::move(mother), plan);
}

} // namespace gr::reedmuller
