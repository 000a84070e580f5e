// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/block_decoder.h"
#include "blocks/codec/stream_block.h"

#include <gnuradio/reedmuller/decoder_fb.h>

namespace gr::reedmuller {
namespace {

template <typename Soft>
class StreamDecoder : public stream_decoder<Soft>, public StreamBlock
{
public:
    StreamDecoder(const Decoder& decoder,
                  bool packed_output,
                  const ConfidenceRule& rule,
                  const CodewordTag& tag)
        : gr::block("reedmuller_decoder",
                    io_signature::make(1, 1, sizeof(Soft)),
                    io_signature::makev(1,
                                        rule.min_confidence ? 5 : 4,
                                        { 1, 1, sizeof(int32_t), sizeof(int32_t), sizeof(float) })),
          stream_decoder<Soft>(decoder, rule),
          StreamBlock({ decoder.code().n(), false },
                      { decoder.code().k(), packed_output },
                      this->block_decoder().batch(),
                      this->tally(),
                      tag)
    {
    }

private:
    size_t batch() const override { return this->block_decoder().batch(); }
    const uint8_t* kept() const override { return this->block_decoder().kept(); }

    void convert(const void* values, size_t codewords, uint8_t* bits) override
    {
        BlockDecoder& decoder = this->block_decoder();
        decoder.decode({ values, codewords * decoder.code().n(), sizeof(Soft) }, { bits });
        queue_status(1, decoder.reports().valid);
        queue_status(2, decoder.reports().iterations);
        queue_status(3, decoder.reports().corrected_bits);
        queue_status(4, decoder.confidence_as_floats());
    }
};

} // namespace

template <typename Soft>
typename stream_decoder<Soft>::sptr stream_decoder<Soft>::make(const Decoder& decoder,
                                                               bool packed_output,
                                                               const ConfidenceRule& rule,
                                                               const CodewordTag& tag)
{
    return gnuradio::make_block_sptr<StreamDecoder<Soft>>(decoder, packed_output, rule, tag);
}

template class stream_decoder<float>;
template class stream_decoder<int8_t>;

} // namespace gr::reedmuller
