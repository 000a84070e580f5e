// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/resampler.h"

#include "common/refuse.h"

#include <gnuradio/filter/fir_filter.h>
#include <gnuradio/filter/firdes.h>
#include <gnuradio/filter/pfb_arb_resampler.h>
#include <gnuradio/reedmuller/radio.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>

namespace gr::reedmuller::radio {
namespace {

constexpr double attenuation_db = 70;
//! The phases between which a filter for an arbitrary ratio interpolates.
constexpr size_t arbitrary_arms = 32;

//! A low-pass filter that runs at `rate` times the lower of the two rates.
std::vector<float> low_pass(double gain, double rate)
{
    const double kaiser_beta = 0.1102 * (attenuation_db - 8.7);
    return filter::firdes::low_pass_2(gain, rate, 0.5, 0.7 * (1 - flat_share), attenuation_db,
                                      fft::window::WIN_KAISER, kaiser_beta);
}

struct Fraction {
    size_t up;
    size_t down;
};

std::optional<Fraction> as_fraction(double ratio)
{
    for (size_t down = 1; down <= Resampler::max_ratio; down++) {
        const double up = std::round(ratio * down);
        if (up <= Resampler::max_ratio && std::abs(up / down / ratio - 1) < 1e-9) {
            return Fraction{ static_cast<size_t>(up), down };
        }
    }
    return std::nullopt;
}

} // namespace

//! One polyphase filter, and the input that it still needs.
class Resampler::Stage
{
public:
    explicit Stage(Fraction exact)
        : d_ratio(static_cast<double>(exact.up) / exact.down), d_arms(exact.up), d_step(exact.down)
    {
        const std::vector<float> taps = low_pass(d_arms, std::max(exact.up, exact.down));
        measure(taps);
        d_filters.reserve(d_arms);
        for (size_t arm = 0; arm < d_arms; arm++) {
            std::vector<float> own(d_span);
            for (size_t i = arm; i < taps.size(); i += d_arms) {
                own[i / d_arms] = taps[i];
            }
            d_filters.emplace_back(own);
        }
        restart();
    }

    explicit Stage(double ratio) : d_ratio(ratio), d_arms(arbitrary_arms)
    {
        const std::vector<float> taps = low_pass(d_arms, d_arms / std::min(ratio, 1.0));
        measure(taps);
        d_arbitrary = std::make_unique<filter::kernel::pfb_arb_resampler_ccf>(ratio, taps, d_arms);
        restart();
    }

    double ratio() const { return d_ratio; }

    double owed() const
    {
        const double centre = d_span - 1.0 + (static_cast<double>(d_arm) - d_delay) / d_arms;
        return (static_cast<double>(d_held.size()) - centre) * d_ratio;
    }

    void push(const Sample* in, size_t count, Samples& out)
    {
        d_held.insert(d_held.end(), in, in + count);
        if (d_held.size() < d_span) {
            return;
        }
        const size_t starts = d_held.size() - d_span + 1;
        const size_t used = d_arbitrary ? interpolate(starts, out) : filter_exactly(starts, out);
        d_held.erase(d_held.begin(), d_held.begin() + static_cast<ptrdiff_t>(used));
    }

    void flush(Samples& out)
    {
        const size_t end =
            out.size() + static_cast<size_t>(std::max(0.0, std::ceil(owed() - 1e-6)));
        const Samples zeros(d_span);
        push(zeros.data(), zeros.size(), out);
        out.resize(end);
        restart();
    }

private:
    void measure(const std::vector<float>& taps)
    {
        d_span = (taps.size() + d_arms - 1) / d_arms;
        d_delay = taps.size() / 2;
    }

    //! Puts the filter's centre on the next input sample.
    void restart()
    {
        d_held.assign(d_span - 1 - d_delay / d_arms, Sample());
        d_arm = d_delay % d_arms;
        if (d_arbitrary) {
            d_arbitrary->set_phase(link::two_pi * (d_arm + 0.5) / d_arms);
        }
    }

    //! These two filter from each of the first `starts` samples, and return how many are used up.
    size_t filter_exactly(size_t starts, Samples& out)
    {
        const size_t first = out.size();
        out.resize(first + (starts * d_arms - d_arm + d_step - 1) / d_step);
        const size_t whole_step = d_step / d_arms, part_step = d_step % d_arms;
        size_t start = 0;
        for (size_t i = first; i < out.size(); i++) {
            out[i] = d_filters[d_arm].filter(&d_held[start]);
            start += whole_step;
            d_arm += part_step;
            if (d_arm >= d_arms) {
                d_arm -= d_arms;
                start++;
            }
        }
        return start;
    }

    size_t interpolate(size_t starts, Samples& out)
    {
        const size_t first = out.size();
        out.resize(first + static_cast<size_t>((starts + 2) * d_ratio * 1.001) + 2);
        int used = 0;
        out.resize(first + d_arbitrary->filter(&out[first], d_held.data(), starts, used));
        d_arm = std::lround(d_arbitrary->phase() / link::two_pi * d_arms);
        return used;
    }

    double d_ratio;
    size_t d_arms;
    //! For an exact ratio: the arms from one output to the next, and a filter for each arm.
    size_t d_step = 0;
    std::vector<filter::kernel::fir_filter_ccf> d_filters;
    std::unique_ptr<filter::kernel::pfb_arb_resampler_ccf> d_arbitrary;
    //! The input samples under the filter, and its delay in arms.
    size_t d_span = 0;
    size_t d_delay = 0;
    //! The arm that gives the next output.
    size_t d_arm = 0;
    //! Aligned, since the kernels read from the aligned address below their input.
    volk::vector<Sample> d_held;
};

void Resampler::check(double ratio)
{
    if (!(ratio >= 1.0 / max_ratio && ratio <= max_ratio)) {
        refuse("the sample rate and the symbol rate are too far apart: resampling is by at most ",
               max_ratio, " times, not ", std::setprecision(4), std::max(ratio, 1 / ratio));
    }
}

Resampler::Resampler(double ratio)
{
    check(ratio);
    const auto add_exact = [this](Fraction fraction) {
        if (fraction.up != fraction.down) {
            d_stages.emplace_back(fraction);
        }
    };
    // An arbitrary ratio costs twice as much, so that filter runs at the lower rate.
    if (const auto exact = as_fraction(ratio)) {
        add_exact(*exact);
    } else if (ratio > 1) {
        d_stages.emplace_back(ratio / std::floor(ratio));
        add_exact({ static_cast<size_t>(ratio), 1 });
    } else {
        const size_t down = std::max<size_t>(1, static_cast<size_t>(0.5 / ratio));
        add_exact({ 1, down });
        d_stages.emplace_back(ratio * down);
    }
}

Resampler::~Resampler() = default;

void Resampler::push(const Sample* in, size_t count, Samples& out)
{
    if (d_stages.empty()) {
        out.insert(out.end(), in, in + count);
    } else if (d_stages.size() == 1) {
        d_stages[0].push(in, count, out);
    } else {
        d_between.clear();
        d_stages[0].push(in, count, d_between);
        d_stages[1].push(d_between.data(), d_between.size(), out);
    }
}

void Resampler::flush(Samples& out)
{
    if (d_stages.size() == 2) {
        d_between.clear();
        d_stages[0].flush(d_between);
        d_stages[1].push(d_between.data(), d_between.size(), out);
    }
    if (!d_stages.empty()) {
        d_stages.back().flush(out);
    }
}

double Resampler::owed() const
{
    double samples = 0;
    for (const Stage& stage : d_stages) {
        samples = samples * stage.ratio() + stage.owed();
    }
    return samples;
}

} // namespace gr::reedmuller::radio
