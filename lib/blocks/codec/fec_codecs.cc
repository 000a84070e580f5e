// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/codec/bit_packing.h"
#include "blocks/codec/block_decoder.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/fec_decoder.h>
#include <gnuradio/reedmuller/fec_encoder.h>

#include <limits>
#include <utility>

namespace gr::reedmuller {
namespace {

template <typename Codec, typename Input>
Input input_of(void (Codec::*)(Input, void*));

//! `const void*` from GNU Radio 3.10.11 on, and `void*` before.
using FecInput = decltype(input_of(&fec::generic_encoder::generic_work));

//! gr-fec counts a frame's items in an int, and doubles that for a buffer.
size_t most_frame_bits(const Code& code)
{
    return static_cast<size_t>(std::numeric_limits<int>::max() / 4 / code.n()) * code.k();
}

int checked_frame_bits(const Code& code, int frame_bits)
{
    require_range("frame_bits", frame_bits, 1, static_cast<long long>(most_frame_bits(code)));
    if (frame_bits % code.k() != 0) {
        refuse("frame_bits = ", frame_bits, " is no multiple of k = ", code.k(), " for ",
               code.name(), "; use ", ceil_div(frame_bits, code.k()) * code.k());
    }
    return frame_bits;
}

class FecEncoder : public fec_encoder
{
public:
    FecEncoder(const Code& code, int frame_bits)
        : d_code(code), d_frame_bits(checked_frame_bits(code, frame_bits))
    {
    }

    double rate() override { return static_cast<double>(d_code.n()) / d_code.k(); }
    int get_input_size() override { return static_cast<int>(d_frame_bits); }
    int get_output_size() override { return static_cast<int>(codewords() * d_code.n()); }

    bool set_frame_size(unsigned int frame_bits) override
    {
        d_frame_bits = std::min<size_t>(frame_bits, most_frame_bits(d_code));
        return d_frame_bits == frame_bits;
    }

    void generic_work(FecInput input, void* output) override
    {
        d_messages.assign(codewords() * d_code.k(), 0);
        const size_t bad =
            copy_lowest_bits(static_cast<const uint8_t*>(input), d_frame_bits, d_messages.data());
        if (bad > 0 && !std::exchange(d_warned, true)) {
            d_logger->warn("the input has bytes other than 0 and 1, of which only the lowest bit "
                           "is encoded; unpack bytes first");
        }
        d_code.encode(d_messages.data(), codewords(), static_cast<uint8_t*>(output));
    }

private:
    size_t codewords() const { return ceil_div(d_frame_bits, d_code.k()); }

    const Code d_code;
    size_t d_frame_bits;
    std::vector<uint8_t> d_messages;
    bool d_warned = false;
};

class FecDecoder : public fec_decoder
{
public:
    FecDecoder(const Decoder& decoder, int frame_bits)
        : d_decoder(decoder, {}, d_tally, d_logger),
          d_codewords(checked_frame_bits(code(), frame_bits) / code().k())
    {
    }

    double rate() override { return code().rate(); }
    int get_input_size() override { return static_cast<int>(d_codewords * code().n()); }
    int get_output_size() override { return static_cast<int>(d_codewords * code().k()); }
    float get_iterations() override { return d_mean_iterations; }
    void set_decoder(const Decoder& decoder) override { d_decoder.replace(decoder); }

    bool set_frame_size(unsigned int frame_bits) override
    {
        // gr-fec derives the size from the soft values it has, so rounding up would overrun them.
        const size_t accepted = std::min<size_t>(frame_bits, most_frame_bits(code()));
        d_codewords = accepted / code().k();
        return accepted == frame_bits;
    }

    void generic_work(FecInput input, void* output) override
    {
        const BlockCounters found = d_decoder.decode(
            { input, d_codewords * code().n(), sizeof(float) }, { static_cast<uint8_t*>(output) });
        d_mean_iterations = static_cast<float>(found.iterations) /
                            static_cast<float>(std::max<size_t>(1, d_codewords));
    }

private:
    const Code& code() const { return d_decoder.code(); }

    BlockTally d_tally;
    BlockDecoder d_decoder;
    size_t d_codewords;
    float d_mean_iterations = 0;
};

} // namespace

fec::generic_encoder::sptr fec_encoder::make(const Code& code, int frame_bits)
{
    return std::make_shared<FecEncoder>(code, frame_bits);
}

fec::generic_decoder::sptr fec_decoder::make(const Decoder& decoder, int frame_bits)
{
    return std::make_shared<FecDecoder>(decoder, frame_bits);
}

} // namespace gr::reedmuller
