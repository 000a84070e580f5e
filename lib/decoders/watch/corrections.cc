// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/corrections.h"

#include "common/compiler.h"

#include <algorithm>

namespace gr::reedmuller {

REEDMULLER_VECTOR_CLONES
void count_corrected(const float* soft,
                     const uint8_t* codewords,
                     size_t count,
                     size_t n,
                     int positive_bit,
                     int32_t* corrected)
{
    for (size_t i = 0; i < count; i++, soft += n, codewords += n) {
        int32_t sum = 0;
        for (size_t z = 0; z < n; z++) {
            // Zero and NaN take neither side, so an erasure is no correction.
            const auto expected_sign = static_cast<float>(1 - 2 * (codewords[z] ^ positive_bit));
            sum += static_cast<int32_t>(soft[z] * expected_sign < 0);
        }
        corrected[i] = sum;
    }
}

double cost_of(const float* soft, const uint8_t* codeword, size_t n, int positive_bit)
{
    double sum = 0;
    for (size_t z = 0; z < n; z++) {
        const float against = soft[z] * static_cast<float>(2 * (codeword[z] ^ positive_bit) - 1);
        sum += std::max(0.0F, against);
    }
    return sum;
}

std::vector<double>
costs_of_decoding(Decoder& decoder, int positive_bit, const std::vector<float>& soft)
{
    const size_t n = decoder.code().n();
    const std::vector<uint8_t> words = decoder.code().encode(decoder.decode(soft));
    std::vector<double> costs(soft.size() / n);
    for (size_t frame = 0; frame < costs.size(); frame++) {
        costs[frame] = cost_of(&soft[frame * n], &words[frame * n], n, positive_bit);
    }
    return costs;
}

} // namespace gr::reedmuller
