// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/codec/block_tally.h"
#include "blocks/codec/codeword_gate.h"
#include "blocks/runtime/scheduler.h"

#include <vector>

namespace gr::reedmuller {

//! How one side of a block lays codewords out in a stream.
struct StreamLayout {
    StreamLayout(int values_per_codeword, bool packed)
        : per_codeword(values_per_codeword), per_item(packed ? 8 : 1)
    {
    }

    //! Bits or soft values.
    size_t per_codeword;
    size_t per_item;

    //! The items that so many codewords reach into.
    size_t items_for(size_t codewords) const
    {
        return (codewords * per_codeword + per_item - 1) / per_item;
    }
};

/*!
 * Cuts an endless stream into codewords for convert(), and sees to packing, tags and the
 * stream's end. Output 0 carries bits or ratios, and any others one item for each codeword.
 *
 * Results wait in queues until the outputs have room, so the block works with any buffer size.
 * It takes no input while results wait, so the queues hold one batch at most.
 */
class StreamBlock : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int output_items, gr_vector_int& required) override;
    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

protected:
    //! The buffers on both sides are sized for `batch` codewords. A `tag` needs unpacked input.
    StreamBlock(StreamLayout input,
                StreamLayout output,
                size_t batch,
                BlockTally& tally,
                const CodewordTag& tag = {});

    //! The most codewords that convert() should get.
    virtual size_t batch() const = 0;
    //! Turns whole codewords of unpacked values into unpacked items of output 0.
    virtual void convert(const void* values, size_t codewords, uint8_t* results) = 0;
    //! After convert(): whether to pass on each of its codewords. Null passes all.
    virtual const uint8_t* kept() const { return nullptr; }

    //! For convert(): one item for each of its codewords, if that output is connected.
    template <typename Item>
    void queue_status(size_t port, const std::vector<Item>& items)
    {
        if (port < d_queues.size()) {
            const auto* bytes = reinterpret_cast<const uint8_t*>(items.data());
            d_queues[port].bytes.assign(bytes, bytes + items.size() * sizeof(Item));
        }
    }

private:
    struct Queue {
        size_t item_size = 1;
        std::vector<uint8_t> bytes;
        size_t sent = 0;

        size_t size() const { return bytes.size() / item_size; }
    };

    double rate() const;
    size_t needed_input() const;
    bool results_wait() const;
    //! These queue the results of one batch, and return how many items they are done with.
    size_t take(const void* input, size_t count);
    size_t take_tagged(CodewordGate& gate, const void* input, size_t count);
    //! codeword_of(tag, whether it stays last) says which of these, if any, has each of d_tags.
    template <typename CodewordOf>
    void queue_results(const void* values, size_t codewords, const CodewordOf& codeword_of);
    //! `carried` output bits wait ahead of this batch's.
    void move_tag(const tag_t& tag, bool last, size_t codeword, size_t carried);
    void queue_whole_bytes();
    void finish(size_t left);
    void send(size_t room, const gr_vector_void_star& outputs);

    const StreamLayout d_input;
    const StreamLayout d_output;
    const size_t d_buffered_codewords;
    BlockTally& d_stream_tally;
    OutputBuffers d_buffers;
    std::optional<CodewordGate> d_gate;

    std::vector<Queue> d_queues;
    bool d_ended = false;
    //! Bits of the first waiting packed byte that belong to earlier codewords.
    size_t d_used_bits = 0;
    //! The values of a batch, if they had to be unpacked or gathered.
    std::vector<uint8_t> d_values;
    //! Between calls, the bits that do not fill a packed output byte yet.
    std::vector<uint8_t> d_unpacked_output;
    std::vector<tag_t> d_tags;
};

} // namespace gr::reedmuller
