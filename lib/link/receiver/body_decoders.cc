// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/body_decoders.h"

#include "common/refuse.h"
#include "decoders/frame_cost.h"

#include <algorithm>
#include <stdexcept>

namespace gr::reedmuller::link {
namespace {

//! A large code's decoder holds megabytes.
constexpr size_t most_other_decoders = 4;

//! The decoder's options, less those that are only the defaults for its code.
DecoderOptions chosen_options(const Decoder& decoder)
{
    DecoderOptions options = decoder.options();
    for (const AlgorithmOption& option : algorithm_info(options.algorithm).options) {
        if (options.get(option.name) == option.default_for(decoder.code())) {
            options.set(option.name, std::nullopt);
        }
    }
    return options;
}

//! Those options for that code, or nothing if they do not suit it or cost too much.
std::optional<DecoderOptions> affordable(const Code& code, const DecoderOptions& options)
{
    try {
        Plan plan(code, options);
        while (frame_cost(plan).worst > BodyDecoders::most_seconds * code.n()) {
            if (plan.options.members.value_or(1) == 1) {
                return std::nullopt;
            }
            plan.options.members = plan.option("members") / 2;
        }
        return plan.options;
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

} // namespace

void BodyDecoders::set_own(const Decoder& decoder)
{
    if (decoder.code() != d_own.code()) {
        refuse("a receiver keeps its code, ", d_own.code().name(), "; make a new one for another");
    }
    d_own = decoder;
    d_others.clear();
}

Decoder* BodyDecoders::find(const Header& header)
{
    if (header.names(d_own.code())) {
        return &d_own;
    }
    if (!d_any_code) {
        return nullptr;
    }
    const auto kept = std::find_if(d_others.begin(), d_others.end(), [&](const Decoder& other) {
        return header.names(other.code());
    });
    if (kept != d_others.end()) {
        d_others.splice(d_others.begin(), d_others, kept);
        return &d_others.front();
    }
    const Code code(header.m, header.r, header.systematic);
    const std::optional<DecoderOptions> options = affordable(code, chosen_options(d_own));
    if (!options) {
        return nullptr;
    }
    if (d_others.size() == most_other_decoders) {
        d_others.pop_back();
    }
    return &d_others.emplace_front(code, *options);
}

} // namespace gr::reedmuller::link
