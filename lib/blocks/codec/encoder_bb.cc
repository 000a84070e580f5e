// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/bit_packing.h"
#include "blocks/codec/block_decoder.h"
#include "blocks/codec/stream_block.h"

#include <gnuradio/reedmuller/encoder_bb.h>

namespace gr::reedmuller {
namespace {

class StreamEncoder : public encoder_bb, public StreamBlock
{
public:
    StreamEncoder(const Code& code, bool packed_input, bool packed_output)
        : gr::block("reedmuller_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          StreamBlock(
              { code.k(), packed_input }, { code.n(), packed_output }, cached_batch(code), tally()),
          d_code(code)
    {
    }

private:
    size_t batch() const override { return cached_batch(d_code); }

    void convert(const void* values, size_t codewords, uint8_t* bits) override
    {
        d_messages.resize(codewords * d_code.k());
        const size_t bad = copy_lowest_bits(static_cast<const uint8_t*>(values), d_messages.size(),
                                            d_messages.data());
        if (bad > 0) {
            if (tally().read().bad_bits == 0) {
                d_logger->warn("the input has bytes other than 0 and 1, of which only the lowest "
                               "bit is encoded; for whole bytes, choose packed input");
            }
            tally().add(&BlockCounters::bad_bits, bad);
        }
        d_code.encode(d_messages.data(), codewords, bits);
        tally().add(&BlockCounters::codewords, codewords);
    }

    const Code d_code;
    std::vector<uint8_t> d_messages;
};

} // namespace

encoder_bb::sptr encoder_bb::make(const Code& code, bool packed_input, bool packed_output)
{
    return gnuradio::make_block_sptr<StreamEncoder>(code, packed_input, packed_output);
}

} // namespace gr::reedmuller
