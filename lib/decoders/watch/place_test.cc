// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/watch/place_test.h"

#include "decoders/watch/corrections.h"

#include <algorithm>

namespace gr::reedmuller {
namespace {

//! A frame that an offset fits better gains it 1, and any other loses it 2. One that is better for
//! only half of the frames reaches this lead with a chance of 1.618^-32, or 2e-7.
constexpr int winning_lead = 32;
constexpr int losing_lead = -6;

Decoder quickest_like(const Decoder& decoder)
{
    if (decoder.code().layer()) {
        return decoder;
    }
    DecoderOptions options;
    options.algorithm = "recursive";
    options.positive_bit = decoder.options().positive_bit;
    return Decoder(decoder.code(), options);
}

} // namespace

PlaceTest::PlaceTest(const Decoder& decoder)
    : d_decoder(quickest_like(decoder)), d_positive_bit(decoder.options().positive_bit)
{
    restart();
}

void PlaceTest::restart()
{
    constexpr double most_seconds_a_frame = 0.005;
    const size_t n = d_decoder.code().n();
    d_last_frames.clear();
    d_rivals.clear();
    if (d_decoder.frames_within(most_seconds_a_frame) >= n) {
        for (size_t offset = 1; offset < n; offset++) {
            d_rivals.push_back({ offset, 0 });
        }
    }
}

void PlaceTest::add(const float* soft, size_t frames)
{
    const size_t n = d_decoder.code().n();
    for (size_t frame = 0; frame < frames && !verdict(); frame++, soft += n) {
        d_last_frames.insert(d_last_frames.end(), soft, soft + n);
        if (d_last_frames.size() > n) {
            race();
            d_last_frames.erase(d_last_frames.begin(), d_last_frames.begin() + n);
        }
    }
}

std::vector<double> PlaceTest::costs_at(const std::vector<Rival>& places)
{
    const size_t n = d_decoder.code().n();
    std::vector<float> frames;
    for (const Rival& place : places) {
        frames.insert(frames.end(), &d_last_frames[place.offset], &d_last_frames[place.offset + n]);
    }
    return costs_of_decoding(d_decoder, d_positive_bit, frames);
}

void PlaceTest::race()
{
    const double own = costs_at({ { 0, 0 } })[0];
    const std::vector<double> costs =
        own > 0 ? costs_at(d_rivals) : std::vector<double>(d_rivals.size());
    for (size_t i = 0; i < d_rivals.size(); i++) {
        d_rivals[i].lead += costs[i] < own ? 1 : -2;
    }
    const auto has_lost = [](const Rival& rival) { return rival.lead <= losing_lead; };
    d_rivals.erase(std::remove_if(d_rivals.begin(), d_rivals.end(), has_lost), d_rivals.end());
}

std::optional<bool> PlaceTest::verdict() const
{
    const auto has_won = [](const Rival& rival) { return rival.lead >= winning_lead; };
    if (std::any_of(d_rivals.begin(), d_rivals.end(), has_won)) {
        return false;
    }
    return d_rivals.empty() ? std::optional(true) : std::nullopt;
}

} // namespace gr::reedmuller
