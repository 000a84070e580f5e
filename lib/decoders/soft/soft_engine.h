// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoders/engine.h"
#include "decoders/soft/posterior.h"

namespace gr::reedmuller {

//! One thread's Decoder::decode_soft(): the ordinary decoder, and then the code's Posterior.
class SoftEngine
{
public:
    //! The plan must give posteriors.
    explicit SoftEngine(const Plan& plan);

    void decode(const float* llr, size_t frames, const SoftOutputs& outputs);

private:
    void decode_some(const float* llr, size_t count, const SoftOutputs& outputs);
    void write_ratios(const std::vector<double>& ratios, size_t count, float* llr) const;

    const Code d_code;
    //! Makes positive mean 0, and takes that back.
    const double d_sign;
    const std::unique_ptr<Engine> d_engine;
    const std::unique_ptr<Posterior> d_posterior;
    std::vector<double> d_ratios;
    std::vector<uint8_t> d_bits;
    std::vector<uint8_t> d_codewords;
    std::vector<int32_t> d_members;
    std::vector<double> d_code_bits;
    std::vector<double> d_message_bits;
    std::vector<double> d_confidence;
};

} // namespace gr::reedmuller
