// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/format/framing.h"
#include "link/samples.h"

#include <vector>

namespace gr::reedmuller::link {

//! One codeword of header_code().
constexpr size_t header_symbols = 128;

//! The sizes that tell the ordinary burst from the weak-signal one.
struct BurstFormat {
    int version;
    size_t preamble;
    size_t header_copies;
    size_t data_per_pilot;

    size_t body_start() const { return preamble + header_copies * header_symbols; }
    //! The preamble, then a zero for each symbol of the header.
    Samples preamble_and_blank_header() const;
    //! The header codeword's soft values, positive for 1, summed over its first `copies`.
    std::vector<float> header_soft(const Samples& symbols, size_t copies) const;
};

const BurstFormat& burst_format(bool weak_signal);

//! Where a burst's bits lie among its symbols: pilots, interleaving and scrambling.
class BurstLayout
{
public:
    //! Throws if the header's length is too much for the code.
    BurstLayout(const Code& code, const Header& header);

    bool qpsk() const { return d_header.qpsk; }
    size_t payload_bytes() const { return d_header.payload_bytes; }
    size_t codewords() const { return d_codewords; }
    size_t symbols() const { return data_position(data_symbols()); }
    //! Silent symbols after the burst, so that a receiver with a fast clock sees its end.
    size_t guard_symbols() const { return 2 + symbols() / 4096; }

    //! The preamble, header and pilots, with zeros in place of the data.
    Samples known_symbols() const;
    //! The whole burst, for the body's codewords.
    Samples symbols_of(const Bits& coded) const;
    //! The body's soft values, codeword after codeword: about +1 for 1 and -1 for 0.
    std::vector<float> body_soft(const Samples& symbols) const;
    //! The burst less its preamble, header and pilots.
    Samples data_of(const Samples& symbols) const;

private:
    size_t data_symbols() const { return d_codewords * d_n / (qpsk() ? 2 : 1); }
    size_t data_position(size_t index) const
    {
        return d_format.body_start() + index + index / d_format.data_per_pilot;
    }

    //! Calls visit(coded bit, symbol, axis), where the bit is 1 along `axis`, of unit size.
    template <typename Visit>
    void for_each_coded_bit(const Visit& visit) const;

    Header d_header;
    BurstFormat d_format;
    size_t d_n;
    size_t d_codewords;
};

} // namespace gr::reedmuller::link
