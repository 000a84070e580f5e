// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/batch.h"

#include <numeric>

namespace gr::reedmuller {

//! Runs a decoder that finds a codeword in one pass. Pass has decode(x, word) on rows.
template <typename T, typename Pass>
class SinglePassDecoder final : public BatchDecoder<T>
{
public:
    SinglePassDecoder(const Code& code, LaneKernels<T>& kernels)
        : d_kernels(kernels),
          d_pass(code, kernels),
          d_n(code.n()),
          d_limbs(code.packed().limbs()),
          d_identity(d_n),
          d_rows(kernels.make_rows(d_n)),
          d_word(kernels.make_rows(d_n)),
          d_correlations(kernels.make_rows(1)),
          d_packed(kernels.lanes(), d_limbs)
    {
        std::iota(d_identity.begin(), d_identity.end(), 0);
    }

    void decode(Batch<T>& batch, FrameList& frames, bool /*early_stop*/) override
    {
        const size_t lanes = d_kernels.lanes();
        for (size_t first = 0; first < frames.size(); first += lanes) {
            d_kernels.to_lanes(batch.lanes_from(frames, first, lanes).data(), d_n, d_rows[0]);
            d_pass.decode(d_rows[0], d_word[0]);
            d_kernels.score(d_rows[0], d_n, d_identity.data(), d_word[0], d_correlations[0],
                            d_packed[0]);
            for (size_t i = first; i < std::min(first + lanes, frames.size()); i++) {
                std::copy_n(d_packed[i - first], d_limbs, batch.words[frames[i]]);
                batch.iterations[frames[i]] = 1;
            }
        }
    }

private:
    LaneKernels<T>& d_kernels;
    Pass d_pass;
    int d_n;
    int d_limbs;
    std::vector<uint16_t> d_identity;
    Rows<T> d_rows;
    Rows<T> d_word;
    Rows<T> d_correlations;
    Rows<uint64_t> d_packed;
};

} // namespace gr::reedmuller
