// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/tagged_block.h"

#include <gnuradio/reedmuller/decoder_tagged_fb.h>
#include <gnuradio/reedmuller/encoder_tagged_bb.h>

namespace gr::reedmuller {
namespace {

class TaggedEncoder : public encoder_tagged_bb, public TaggedBlock
{
public:
    TaggedEncoder(const Code& code,
                  const std::string& length_tag_key,
                  bool byte_mode,
                  int max_bytes)
        : gr::block("reedmuller_encoder_tagged",
                    io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, 1)),
          TaggedBlock(std::make_shared<PacketEncoder>(code, byte_mode, max_bytes, tally()),
                      length_tag_key,
                      tally())
    {
    }
};

template <typename Soft>
class TaggedDecoder : public tagged_decoder<Soft>, public TaggedBlock
{
public:
    TaggedDecoder(const Decoder& decoder,
                  const std::string& length_tag_key,
                  bool byte_mode,
                  int max_bytes,
                  const ConfidenceRule& rule)
        : gr::block("reedmuller_decoder_tagged",
                    io_signature::make(1, 1, sizeof(Soft)),
                    io_signature::make(1, 1, 1)),
          tagged_decoder<Soft>(decoder, rule),
          TaggedBlock(std::make_shared<PacketDecoder>(this->block_decoder(), byte_mode, max_bytes),
                      length_tag_key,
                      this->tally())
    {
    }
};

} // namespace

encoder_tagged_bb::sptr encoder_tagged_bb::make(const Code& code,
                                                const std::string& length_tag_key,
                                                bool byte_mode,
                                                int max_bytes)
{
    return gnuradio::make_block_sptr<TaggedEncoder>(code, length_tag_key, byte_mode, max_bytes);
}

template <typename Soft>
typename tagged_decoder<Soft>::sptr tagged_decoder<Soft>::make(const Decoder& decoder,
                                                               const std::string& length_tag_key,
                                                               bool byte_mode,
                                                               int max_bytes,
                                                               const ConfidenceRule& rule)
{
    return gnuradio::make_block_sptr<TaggedDecoder<Soft>>(decoder, length_tag_key, byte_mode,
                                                          max_bytes, rule);
}

template class tagged_decoder<float>;
template class tagged_decoder<int8_t>;

} // namespace gr::reedmuller
