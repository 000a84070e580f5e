// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/cosets/coset_split.h"

#include "common/bits.h"

#include <algorithm>
#include <array>

namespace gr::reedmuller {
namespace {

//! All the XORs of some messages.
class Span
{
public:
    //! Returns whether the message was new to the span.
    bool add(uint32_t message)
    {
        while (message != 0 && d_by_top_bit[floor_log2(message)] != 0) {
            message ^= d_by_top_bit[floor_log2(message)];
        }
        if (message != 0) {
            d_by_top_bit[floor_log2(message)] = message;
        }
        return message != 0;
    }

private:
    std::array<uint32_t, CodeLayer::max_k> d_by_top_bit{};
};

//! The message of the mother's word `constant` + parity(`mask` & position), or 0 if it has none.
uint32_t first_order_message(const LayeredCode& code, int mask, int constant)
{
    std::vector<uint8_t> word(code.period());
    for (int j = 0; j < code.period(); j++) {
        word[j] = constant ^ parity(mask & code.layer().positions[j]);
    }
    return code.message_of(word.data()).value_or(0);
}

} // namespace

CosetSplit::CosetSplit(const LayeredCode& code)
    : inversion(code.k() > 1 ? first_order_message(code, 0, 1) : 0)
{
    Span span;
    span.add(inversion);
    const auto offer = [&](uint32_t message) {
        if (span.add(message)) {
            basis.push_back(message);
        }
    };
    for (int mask = 1; mask < 1 << code.layer().m; mask++) {
        offer(first_order_message(code, mask, 0));
        offer(first_order_message(code, mask, 1));
    }
    const auto first_order_bits = static_cast<int>(basis.size());
    for (int bit = 0; bit < code.k(); bit++) {
        offer(1U << bit);
    }
    // Any rows will do for a transform, and one much shorter than the word would be wasteful.
    const int worthwhile_bits = std::max(1, floor_log2(code.period()));
    index_bits =
        std::max(first_order_bits, std::min(worthwhile_bits, static_cast<int>(basis.size())));
}

uint32_t CosetSplit::message(uint32_t number) const
{
    uint32_t sum = 0;
    for (const uint32_t term : basis) {
        sum ^= term * (number & 1);
        number >>= 1;
    }
    return sum;
}

} // namespace gr::reedmuller
