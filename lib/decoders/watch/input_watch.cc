// SPDX-License-Identifier: GPL-3.0-or-later
//
// Testing a frame costs several times as much as decoding it, so most frames are not tested. After
// a verdict, only the mean number of corrected signs is followed. The next *inquiry* opens when
// that moves enough to put the verdict in doubt, or else once in a long while.
#include "decoders/watch/corrections.h"
#include "decoders/watch/fit_test.h"
#include "decoders/watch/level_test.h"
#include "decoders/watch/place_test.h"
#include "decoders/watch/spread_test.h"

#include <gnuradio/reedmuller/input_watch.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::reedmuller {
namespace {

//! Frames that are tested together, and that make up one mean of the corrections.
constexpr size_t test_group = 16;
constexpr size_t window = 96;
//! Each frame that passes earns a credit, and an inquiry that finds nothing new pays so many for
//! each frame that it tested. That bounds the cost, however the signal wavers.
constexpr int64_t price_of_a_test = 8000;
constexpr int64_t most_credit = 500 * price_of_a_test;

//! With fewer message bits or check bits, frames that mostly decode can fit as noise does.
bool noise_fits_worse(const Code& code) { return code.k() >= 7 && code.n() - code.k() >= 5; }

bool loses_frames(InputFault fault)
{
    return fault != InputFault::none && fault != InputFault::gain_high;
}

} // namespace

struct InputWatch::State {
    explicit State(const Decoder& decoder)
        : code(decoder.code()),
          options(decoder.options()),
          fit(decoder),
          place(decoder),
          spread(code, options.positive_bit),
          levels(options.fixed_point)
    {
    }

    size_t frames_to_next_step() const
    {
        return inquiring ? test_group - counted % test_group : window - counted;
    }

    void take(const float* soft, const uint8_t* bits, size_t count, const int32_t* corrected)
    {
        if (inquiring || corrected == nullptr) {
            codewords.resize(count * code.n());
            code.encode(bits, count, codewords.data());
            own_corrected.resize(count);
            count_corrected(soft, codewords.data(), count, code.n(), options.positive_bit,
                            own_corrected.data());
            corrected = own_corrected.data();
        }
        if (inquiring) {
            place.add(soft, count);
            if (noise_fits_worse(code)) {
                fit.add(soft, codewords.data(), count);
                spread.add(soft, codewords.data(), count);
            }
            levels.add(soft, count * code.n(), frames * code.n());
        }
        frames += count;
        doubted += loses_frames(finding) ? count : 0;
        credit = std::min(most_credit, credit + static_cast<int64_t>(count));
        counted += count;
        corrections = std::accumulate(corrected, corrected + count, corrections);
        if (inquiring) {
            close_inquiry_if_sure();
        } else if (counted == window) {
            close_window();
        }
    }

    std::optional<InputFault> verdict() const
    {
        const std::optional<InputFault> level = levels.verdict();
        if (!level || loses_frames(*level)) {
            return level;
        }
        const bool is_small = !noise_fits_worse(code);
        const std::array<std::optional<bool>, 3> verdicts{ place.verdict(),
                                                           is_small ? true : fit.verdict(),
                                                           is_small ? true : spread.verdict() };
        const auto any_is = [&](std::optional<bool> value) {
            return std::find(verdicts.begin(), verdicts.end(), value) != verdicts.end();
        };
        if (any_is(false)) {
            return InputFault::no_fit;
        }
        return any_is(std::nullopt) ? std::nullopt : level;
    }

    void close_inquiry_if_sure()
    {
        const std::optional<InputFault> found = verdict();
        if (!found) {
            return;
        }
        if (*found == finding) {
            credit -= std::min(most_credit, price_of_a_test * static_cast<int64_t>(counted));
        } else if (!loses_frames(finding) && loses_frames(*found)) {
            doubted += counted;
        }
        finding = *found;
        usual_corrections = end_count();
        inquiring = false;
    }

    void close_window()
    {
        // Counts vary as Poisson's do, so this is four standard deviations of their mean.
        const double margin = 4 * std::sqrt((usual_corrections + 1) / window);
        const double doubtful_way = loses_frames(finding) ? -1 : 1;
        const double change = doubtful_way * (end_count() - usual_corrections);
        if (change < -margin) {
            usual_corrections += doubtful_way * (change + margin);
        }
        if ((change > margin && credit > 0) || credit == most_credit) {
            open_inquiry();
        }
    }

    void open_inquiry()
    {
        fit.restart();
        place.restart();
        spread.restart();
        levels.restart();
        end_count();
        inquiring = true;
    }

    //! Starts a new count of corrections, and returns the last one's mean.
    double end_count()
    {
        const double mean =
            static_cast<double>(corrections) / static_cast<double>(std::max<size_t>(counted, 1));
        corrections = 0;
        counted = 0;
        return mean;
    }

    const Code code;
    DecoderOptions options;
    FitTest fit;
    PlaceTest place;
    SpreadTest spread;
    LevelTest levels;
    InputFault finding = InputFault::none;
    uint64_t frames = 0;
    uint64_t doubted = 0;

    bool inquiring = true;
    int64_t credit = most_credit;
    double usual_corrections = 0;
    //! The frames of the present inquiry or window, and their corrected signs.
    size_t counted = 0;
    int64_t corrections = 0;
    std::vector<uint8_t> codewords;
    std::vector<int32_t> own_corrected;
};

InputWatch::InputWatch(const Decoder& decoder) : d_state(std::make_unique<State>(decoder)) {}

InputWatch::~InputWatch() = default;

void InputWatch::observe(const float* soft,
                         const uint8_t* bits,
                         size_t frames,
                         const int32_t* corrected)
{
    const Code& code = d_state->code;
    for (size_t first = 0; first < frames;) {
        const size_t count = std::min(frames - first, d_state->frames_to_next_step());
        d_state->take(soft + first * code.n(), bits + first * code.k(), count,
                      corrected ? corrected + first : nullptr);
        first += count;
    }
}

void InputWatch::set_decoder(const Decoder& decoder)
{
    d_state->options = decoder.options();
    d_state->fit = FitTest(decoder);
    d_state->place = PlaceTest(decoder);
    d_state->spread = SpreadTest(d_state->code, d_state->options.positive_bit);
    d_state->levels = LevelTest(d_state->options.fixed_point);
    d_state->open_inquiry();
}

InputFault InputWatch::finding() const { return d_state->finding; }

std::string InputWatch::description() const
{
    switch (finding()) {
    case InputFault::no_fit:
        return "the input fits " + d_state->code.name() +
               " too badly to be decoded: it is in another code, or has lost its place among "
               "the codewords, or is mostly noise";
    case InputFault::doubles:
        return "every second value is zero or far out of scale, as when 64-bit doubles are read "
               "as 32-bit floats";
    case InputFault::gain_low:
        return "the fixed input gain leaves nearly every word at zero; raise it, or leave it out";
    case InputFault::gain_high:
        return "the fixed input gain leaves nearly every word at the limit, so that only the "
               "signs count; lower it, or leave it out";
    case InputFault::none:
        break;
    }
    return {};
}

uint64_t InputWatch::frames() const { return d_state->frames; }

uint64_t InputWatch::doubted_frames() const { return d_state->doubted; }

} // namespace gr::reedmuller
