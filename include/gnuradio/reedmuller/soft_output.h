// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/reedmuller/code.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::reedmuller {

/*!
 * \brief Where the results of Decoder::decode_soft() go, frame after frame.
 *
 * A null pointer skips that result. Ratios have the sign of the input, and include it.
 */
struct SoftOutputs {
    //! The k bits of the most likely message.
    uint8_t* bits = nullptr;
    //! The a-posteriori log-likelihood ratio of each of the n code bits.
    float* llr = nullptr;
    //! The same of each of the k message bits.
    float* message_llr = nullptr;
    //! The probability that all of `bits` are right, given that a codeword was sent.
    double* confidence = nullptr;
    //! As DecodeOutputs::iterations, without the members that only look for rival words.
    int32_t* iterations = nullptr;
};

/*!
 * \brief Skips frames in a batch's soft outputs.
 * \param outputs Those of the whole batch.
 * \param first How many frames to skip.
 * \param code The code, which gives the size of a frame.
 * \return The outputs from frame `first` on.
 */
inline SoftOutputs soft_outputs_from(const SoftOutputs& outputs, size_t first, const Code& code)
{
    const auto skip = [first](auto* output, size_t size) {
        return output ? output + first * size : nullptr;
    };
    return { skip(outputs.bits, code.k()), skip(outputs.llr, code.n()),
             skip(outputs.message_llr, code.k()), skip(outputs.confidence, 1),
             skip(outputs.iterations, 1) };
}

//! The results of SoftOutputs, owned.
struct SoftResult {
    //! k message bits a frame.
    std::vector<uint8_t> bits;
    //! n ratios a frame.
    std::vector<float> llr;
    //! k ratios a frame.
    std::vector<float> message_llr;
    //! The probability that each frame is right.
    std::vector<double> confidence;
};

} // namespace gr::reedmuller
