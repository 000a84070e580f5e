// SPDX-License-Identifier: GPL-3.0-or-later
//
// A shifted word of a low order lies so near another codeword that it passes for a good frame with
// a few errors. Only a better fit at another offset tells. So every offset runs a race against the
// frames as they are cut. In a stream that is in its place, nearly all drop out within three
// frames.
#pragma once

#include <gnuradio/reedmuller/decoder.h>

#include <optional>
#include <vector>

namespace gr::reedmuller {

class PlaceTest
{
public:
    explicit PlaceTest(const Decoder& decoder);

    void restart();
    void add(const float* soft, size_t frames);
    //! Whether no other offset fits better, once that is sure.
    std::optional<bool> verdict() const;

private:
    struct Rival {
        size_t offset;
        int lead;
    };

    void race();
    //! The cost of the best word that is found at each of these offsets in the last two frames.
    std::vector<double> costs_at(const std::vector<Rival>& places);

    Decoder d_decoder;
    int d_positive_bit;
    std::vector<Rival> d_rivals;
    std::vector<float> d_last_frames;
};

} // namespace gr::reedmuller
