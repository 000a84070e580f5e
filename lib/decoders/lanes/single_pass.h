// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/lanes/batch.h"

#include <numeric>

namespace gr::reedmuller {

//! Runs a decoder that finds a codeword in one pass. Pass has decode(x, word) on rows.
template <typename T, typename Pass>
class VectorPass
{
public:
    VectorPass(const Code& code, LaneKernels<T>& kernels)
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

    //! Sets the words of one vector of the listed frames, from frames[first] on.
    void decode(Batch<T>& batch, const FrameList& frames, size_t first)
    {
        const size_t lanes = d_kernels.lanes();
        d_kernels.to_lanes(lanes_from(batch.values, frames, first, lanes).data(), d_n, d_rows[0]);
        d_pass.decode(d_rows[0], d_word[0]);
        d_kernels.score(d_rows[0], d_n, d_identity.data(), d_word[0], d_correlations[0],
                        d_packed[0]);
        const size_t used = std::min(lanes, frames.size() - first);
        for (size_t limb = 0, limbs = d_limbs; limb < limbs; limb++) {
            uint64_t* words = batch.words[0] + limb;
            const uint64_t* packed = d_packed[0] + limb;
            for (size_t lane = 0; lane < used; lane++) {
                words[frames[first + lane] * limbs] = packed[lane * limbs];
            }
        }
    }

    //! The rows of the vector that was just decoded. The caller may change them.
    T* values() { return d_rows[0]; }
    const T* word() const { return d_word[0]; }
    const T* correlations() const { return d_correlations[0]; }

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

template <typename T, typename Pass>
class SinglePassDecoder final : public BatchDecoder<T>
{
public:
    SinglePassDecoder(const Code& code, LaneKernels<T>& kernels)
        : d_lanes(kernels.lanes()), d_pass(code, kernels)
    {
    }

    void decode(Batch<T>& batch, FrameList& frames, bool /*early_stop*/) override
    {
        for (size_t first = 0; first < frames.size(); first += d_lanes) {
            d_pass.decode(batch, frames, first);
        }
        for (const uint32_t frame : frames) {
            batch.iterations[frame] = 1;
        }
    }

private:
    size_t d_lanes;
    VectorPass<T, Pass> d_pass;
};

} // namespace gr::reedmuller
