// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/block_decoder.h"
#include "blocks/codec/stream_block.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/soft_decoder_ff.h>

#include <cmath>

namespace gr::reedmuller {
namespace {

//! What the code adds to an input. It cannot be told apart from an infinite one.
float extrinsic_part(float posterior, float input)
{
    if (std::isinf(input)) {
        return 0;
    }
    return std::isnan(input) ? posterior : posterior - input;
}

class SoftDecoder : public soft_decoder_ff, public StreamBlock
{
public:
    SoftDecoder(const Decoder& decoder,
                const std::string& output,
                const ConfidenceRule& rule,
                const CodewordTag& tag)
        : gr::block("reedmuller_soft_decoder",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::makev(1, 3, { sizeof(float), sizeof(float), 1 })),
          soft_decoder_ff(decoder, rule),
          StreamBlock({ decoder.code().n(), false },
                      { output == "message" ? decoder.code().k() : decoder.code().n(), false },
                      block_decoder().batch(),
                      tally(),
                      tag),
          d_output_name(output)
    {
    }

private:
    size_t batch() const override { return block_decoder().batch(); }
    const uint8_t* kept() const override { return block_decoder().kept(); }

    void convert(const void* values, size_t codewords, uint8_t* results) override
    {
        BlockDecoder& decoder = block_decoder();
        const size_t count = codewords * decoder.code().n();
        d_bits.resize(codewords * decoder.code().k());
        auto* ratios = reinterpret_cast<float*>(results);
        SoftOutputs outputs{ d_bits.data() };
        (d_output_name == "message" ? outputs.message_llr : outputs.llr) = ratios;
        decoder.decode({ values, count, sizeof(float) }, outputs);
        if (d_output_name == "extrinsic") {
            std::transform(ratios, ratios + count, static_cast<const float*>(values), ratios,
                           extrinsic_part);
        }
        queue_status(1, decoder.confidence_as_floats());
        queue_status(2, decoder.reports().valid);
    }

    const std::string d_output_name;
    std::vector<uint8_t> d_bits;
};

} // namespace

soft_decoder_ff::sptr soft_decoder_ff::make(const Decoder& decoder,
                                            const std::string& output,
                                            const ConfidenceRule& rule,
                                            const CodewordTag& tag)
{
    if (output != "code" && output != "extrinsic" && output != "message") {
        refuse("unknown output '", output, "'; use code, extrinsic or message");
    }
    return gnuradio::make_block_sptr<SoftDecoder>(
        decoder, output,
        ConfidenceRule{ rule.min_confidence.value_or(0), rule.drop, rule.max_false_alarm }, tag);
}

} // namespace gr::reedmuller
