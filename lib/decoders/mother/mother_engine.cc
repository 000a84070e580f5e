// SPDX-License-Identifier: GPL-3.0-or-later
//
// The mother's decoder can break a shortened position, however certain its value. So only the
// message is taken from its word, and that is encoded again.
//
// Where positions are punctured or words are rounded, it can also miss a word that arrived with
// every sign right. No other word is as likely as that one, so such a frame keeps it.
#include "decoders/backends.h"
#include "decoders/mother/mother.h"
#include "decoders/mother/mother_frames.h"

#include <stdexcept>

namespace gr::reedmuller {
namespace {

class MotherEngine final : public Engine
{
public:
    MotherEngine(std::unique_ptr<Engine> mother, const Plan& plan)
        : d_plan(plan),
          d_code(d_plan.sent_code()),
          d_message_in_word(d_code.layered().embedding()->message_in_word),
          d_reads_signs(plan.keeps_clean_frames &&
                        (plan.limit() != 0 || d_code.layered().embedding()->punctured > 0)),
          d_mother(std::move(mother)),
          d_frames(plan, kernels_of(plan.options.backend)),
          d_capacity(batch_capacity(plan, frames_per_vector(plan))),
          d_values(d_capacity, plan.code.n()),
          d_units(d_capacity),
          d_mother_bits(d_capacity, plan.code.k()),
          d_mother_words(d_capacity, plan.code.n()),
          d_final(plan.gives_final_values() ? d_capacity : 0, plan.code.n()),
          d_bits(d_code.k()),
          d_word(d_code.n())
    {
    }

    void decode(const float* soft, size_t frames, const DecodeOutputs& outputs) override
    {
        for (size_t first = 0; first < frames; first += d_capacity) {
            const size_t count = std::min(d_capacity, frames - first);
            const DecodeOutputs part = outputs_from(outputs, first, d_code);
            d_frames.fill(soft + first * d_code.n(), count, d_values[0], d_units.data());
            d_mother->decode(d_values[0], count, mother_outputs(part));
            for (size_t frame = 0; frame < count; frame++) {
                report(frame, soft + (first + frame) * d_code.n(),
                       outputs_from(part, frame, d_code));
            }
        }
    }

    void decode_words(const int8_t* /*words*/, size_t /*frames*/, int8_t* /*decoded*/) override
    {
        throw std::logic_error("a layered code has no datapath words");
    }

private:
    DecodeOutputs mother_outputs(const DecodeOutputs& wanted)
    {
        const bool repairs = d_plan.needs_repair();
        return { repairs || !d_message_in_word ? d_mother_bits[0] : nullptr,
                 repairs || d_message_in_word ? d_mother_words[0] : nullptr,
                 wanted.soft && d_plan.gives_final_values() ? d_final[0] : nullptr, nullptr,
                 wanted.iterations };
    }

    //! Whether the input's hard decision is a codeword. If so, it writes that and its message.
    bool read_signs(const float* soft, uint8_t* word, uint8_t* bits) const
    {
        const float sign = d_plan.options.positive_bit == 1 ? -1 : 1;
        if (!d_reads_signs || !d_code.layered().may_be_codeword(soft, sign)) {
            return false;
        }
        std::transform(soft, soft + d_code.n(), word, [sign](float x) { return x * sign < 0; });
        return d_code.layered().read_message(word, bits);
    }

    void report(size_t frame, const float* soft, const DecodeOutputs& outputs)
    {
        uint8_t* bits = outputs.bits ? outputs.bits : d_bits.data();
        uint8_t* word = outputs.codewords ? outputs.codewords : d_word.data();
        bool valid = true;
        if (read_signs(soft, word, bits)) {
            if (outputs.soft && d_plan.gives_final_values()) {
                std::copy_n(d_values[frame], d_plan.code.n(), d_final[frame]);
            }
        } else if (d_plan.needs_repair()) {
            // The raw decision counts only at the sent positions.
            d_frames.read_word(d_mother_words[frame], word);
            valid = d_code.layered().read_message(word, bits);
            if (!valid) {
                d_plan.code.encode(d_mother_bits[frame], 1, d_mother_words[frame]);
                read_message(frame, bits);
            }
        } else {
            read_message(frame, bits);
            if (outputs.codewords || outputs.soft) {
                d_code.layered().encode(bits, word);
            }
        }
        if (outputs.valid) {
            *outputs.valid = valid ? 1 : 0;
        }
        if (outputs.soft) {
            write_final_values(frame, word, outputs.soft);
        }
    }

    void read_message(size_t frame, uint8_t* bits) const
    {
        d_frames.read_message((d_message_in_word ? d_mother_words : d_mother_bits)[frame], bits);
    }

    void write_final_values(size_t frame, const uint8_t* word, float* soft) const
    {
        for (int j = 0; j < d_code.n(); j++) {
            if (!d_plan.gives_final_values()) {
                soft[j] = word[j] == d_plan.options.positive_bit ? 1 : -1;
                continue;
            }
            const double value = d_final[frame][d_frames.position(j)] * d_units[frame] *
                                 (1 - 2 * d_frames.inverted(j));
            soft[j] = static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
        }
    }

    const Plan d_plan;
    const Code& d_code;
    const bool d_message_in_word;
    const bool d_reads_signs;
    const std::unique_ptr<Engine> d_mother;
    MotherFrames d_frames;
    const size_t d_capacity;
    Rows<float> d_values;
    std::vector<double> d_units;
    Rows<uint8_t> d_mother_bits;
    Rows<uint8_t> d_mother_words;
    Rows<float> d_final;
    std::vector<uint8_t> d_bits;
    std::vector<uint8_t> d_word;
};

} // namespace

std::unique_ptr<Engine> make_engine_over(std::unique_ptr<Engine> mother, const Plan& plan)
{
    return std::make_unique<MotherEngine>(std::move(mother), plan);
}

} // namespace gr::reedmuller
