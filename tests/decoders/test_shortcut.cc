// SPDX-License-Identifier: GPL-3.0-or-later
//
// The shortcut of the projection decoders, on frames at the edges of its tests. A frame is
// described by its y, and gets the signs of a random codeword.
#include "decoders/backends.h"
#include "decoders/lanes/shortcut.h"

#include <gnuradio/reedmuller/allocate.h>
#include <gnuradio/reedmuller/decoder.h>

#include <boost/test/unit_test.hpp>

#include <random>

namespace gr::reedmuller::shortcut_test {
namespace {

using Agreement = std::vector<int>;

//! With this gain, whole numbers are their own words.
FixedPoint whole_words(int bits = 5) { return FixedPoint(bits, 0, 1.0); }

Plan plan_for(int m,
              int r,
              const char* algorithm,
              int iterations,
              std::optional<FixedPoint> format = whole_words(),
              std::optional<Architecture> architecture = std::nullopt)
{
    DecoderOptions options{ algorithm, iterations };
    options.fixed_point = format;
    options.architecture = std::move(architecture);
    options.early_stop = false;
    options.positive_bit = 0;
    return { Code(m, r), options };
}

int sum_of_smallest(Agreement y, int count)
{
    std::sort(y.begin(), y.end());
    return std::accumulate(y.begin(), y.begin() + count, 0);
}

bool meets(const Agreement& y, const Margins& margins)
{
    bool met = true;
    for (const auto [span, count, above] : margins) {
        for (auto block = y.begin(); block != y.end(); block += span) {
            met = met && sum_of_smallest({ block, block + span }, count) > above;
        }
    }
    return met;
}

class Frames
{
public:
    //! In floating point the values stay small, so that every sum is exact.
    explicit Frames(const Plan& plan)
        : d_code(plan.code), d_limit(plan.options.fixed_point ? plan.limit() : 15)
    {
        add_faint_and_saturated();
        add_ties();
        add_worst_trees();
        for (const Margins& margins : { sure_margins(plan), final_margins(plan, 1),
                                        final_margins(plan, plan.iterations()) }) {
            for (const Margin& margin : margins) {
                add_near(margin);
            }
        }
    }

    std::vector<Agreement> agreements;
    std::vector<float> soft;

private:
    int between(int low, int high) { return low + static_cast<int>(d_random() % (high - low + 1)); }

    void add(const Agreement& y)
    {
        std::vector<uint8_t> bits(d_code.k());
        std::generate(bits.begin(), bits.end(), [&] { return between(0, 1); });
        const std::vector<uint8_t> word = d_code.encode(bits);
        for (int z = 0; z < d_code.n(); z++) {
            soft.push_back(static_cast<float>(y[z] * (1 - 2 * word[z])));
        }
        agreements.push_back(y);
    }

    Agreement drawn(int low, int high)
    {
        Agreement y(d_code.n());
        std::generate(y.begin(), y.end(), [&] { return std::min(between(low, high), d_limit); });
        return y;
    }

    void add_faint_and_saturated()
    {
        for (int i = 0; i < 24; i++) {
            const int level = std::array<int, 4>{ 1, 1, 2, d_limit }[i % 4];
            Agreement y = drawn(level, level + i / 4 % 2);
            for (int wrong = 0; wrong < i / 8 * d_code.d() / 4; wrong++) {
                y[between(0, d_code.n() - 1)] = i % 2 * -std::min(level, d_limit);
            }
            add(y);
        }
    }

    //! A codeword of least weight is as near as the guess, or a step further.
    void add_ties()
    {
        for (int i = 0; i < 24; i++) {
            Agreement y = drawn(std::min(3, d_limit), d_limit);
            const int first = between(0, d_code.n() / d_code.d() - 1) * d_code.d();
            for (int z = first; z < first + d_code.d(); z += 2) {
                y[z] = between(0, 1);
                y[z + 1] = -y[z];
            }
            y[first + 1] += i % 2;
            add(y);
        }
    }

    //! Every node of the divider tree for position 0 rounds down, to an average of -1.
    void add_worst_trees()
    {
        for (int height = 4; height <= d_code.m(); height++) {
            for (int i = 0; i < 12; i++) {
                Agreement y(d_code.n(), d_limit);
                for (int b = 1; b < 1 << height; b++) {
                    y[b] = std::min(popcount(b ^ 1 << i % height) - 1, d_limit);
                }
                add(y);
            }
        }
    }

    //! The first block's smallest values add up to the margin, or to one more.
    void add_near(const Margin& margin)
    {
        for (int i = 0; i < 16; i++) {
            Agreement y = drawn(std::min(2, d_limit), d_limit);
            const auto excess = [&] {
                return sum_of_smallest({ y.begin(), y.begin() + margin.span }, margin.count) -
                       margin.above - i % 2;
            };
            for (int step = 0; step < 600 && excess() != 0; step++) {
                int& value = y[between(0, margin.span - 1)];
                // Large values fall first, so that the guess stays sure where it can.
                const bool falls = value > between(-2, 2);
                value = std::clamp(value + (excess() < 0 ? 1 : -int{ falls }), -d_limit, d_limit);
            }
            add(y);
        }
    }

    Code d_code;
    int d_limit;
    std::mt19937 d_random{ 1 };
};

//! A new decoder, since one that has met bad frames rests the shortcut.
DecodeResult decoded(Plan plan, const std::string& backend, std::vector<float> soft, bool values)
{
    plan.options.backend = backend;
    Decoder decoder(plan.code, plan.options);
    if (values) {
        return decoder.decode_detailed(soft);
    }
    const size_t frames = soft.size() / plan.code.n();
    DecodeResult result{ std::vector<uint8_t>(frames * plan.code.k()),
                         std::vector<uint8_t>(soft.size()),
                         {},
                         std::vector<uint8_t>(frames),
                         std::vector<int32_t>(frames) };
    decoder.decode(soft.data(), frames,
                   DecodeOutputs{ result.bits.data(), result.codewords.data(), nullptr,
                                  result.valid.data(), result.iterations.data() });
    return result;
}

//! Whether `part` starts at that frame of `whole`, which has so many.
template <typename T>
bool is_part(const std::vector<T>& part, const std::vector<T>& whole, size_t frame, size_t frames)
{
    return std::equal(part.begin(), part.end(), &whole[frame * whole.size() / frames]);
}

void check_against_reference(const Plan& plan)
{
    const Frames made(plan);
    const size_t frames = made.agreements.size();
    // The reference takes seconds on the largest, so a back end with no shortcut stands in for it.
    const bool large = plan.first_order_decodings() * plan.iterations() > 2000;
    Plan in_full = plan;
    in_full.options.shortcut = false;
    const DecodeResult expected = decoded(in_full, large ? "auto" : "reference", made.soft, true);
    const auto check = [&](const std::string& backend, size_t first, size_t count, bool values) {
        const float* start = &made.soft[first * plan.code.n()];
        const DecodeResult found =
            decoded(plan, backend, { start, start + count * plan.code.n() }, values);
        const float* exact = &expected.soft[first * plan.code.n()];
        const float tolerance = plan.options.fixed_point ? 0 : 1e-4F;
        const auto near = [=](float a, float b) { return std::abs(a - b) <= tolerance; };
        BOOST_TEST((is_part(found.bits, expected.bits, first, frames) &&
                    is_part(found.codewords, expected.codewords, first, frames) &&
                    is_part(found.valid, expected.valid, first, frames) &&
                    is_part(found.iterations, expected.iterations, first, frames) &&
                    std::equal(found.soft.begin(), found.soft.end(), exact, near)),
                   plan.options.algorithm << " on " << plan.code.name() << ", limit "
                                          << plan.limit() << ", " << backend << ", " << count
                                          << " frames from " << first
                                          << (values ? ", with values" : ""));
    };
    for (const std::string& backend : backends()) {
        for (const bool values : { false, true }) {
            if (backend != "reference") {
                check(backend, 0, frames, values);
                for (size_t lone = 3; lone < frames && !large; lone += 61) {
                    check(backend, lone, 1, values);
                }
            }
        }
    }
}

void check_with_and_without_early_stop(Plan plan)
{
    check_against_reference(plan);
    plan.options.early_stop = true;
    check_against_reference(plan);
}

//! Returns how many frames are unsure, sure and final.
template <typename T>
std::array<size_t, 3> check_verdicts(const Plan& plan, LaneKernels<T>& kernels)
{
    const Frames made(plan);
    const size_t count = made.agreements.size();
    Batch<T> batch(plan.code, count);
    std::copy(made.soft.begin(), made.soft.end(), batch.values[0]);
    FrameList frames(count);
    std::iota(frames.begin(), frames.end(), 0);
    const Margins final_if = final_margins(plan, plan.iterations());
    SortedFrames found(count);
    SureGuesses<T>(plan, kernels, count).sort(batch, frames, &final_if, found);

    SortedFrames expected(count);
    for (const uint32_t frame : frames) {
        const Agreement& y = made.agreements[frame];
        FrameList& if_sure = meets(y, final_if) ? expected.finished : expected.sure;
        (meets(y, sure_margins(plan)) ? if_sure : expected.unsure).push_back(frame);
    }
    BOOST_TEST((found.sure == expected.sure && found.finished == expected.finished),
               plan.options.algorithm << " on " << kernels.lanes() << " lanes");
    return { found.unsure.size(), found.sure.size(), found.finished.size() };
}

std::vector<int> flattened(const Margins& margins)
{
    std::vector<int> numbers;
    for (const auto [span, count, above] : margins) {
        numbers.insert(numbers.end(), { span, count, above });
    }
    return numbers;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_shortcut_changes_no_result_of_any_algorithm)
{
    for (const char* algorithm : { "ipa", "iupa", "cpa", "rpa", "rupa" }) {
        check_against_reference(plan_for(5, 3, algorithm, 1, std::nullopt));
        check_against_reference(plan_for(5, 3, algorithm, 2, whole_words(3)));
        check_against_reference(plan_for(5, 3, algorithm, 2, whole_words(8)));
        check_with_and_without_early_stop(plan_for(5, 3, algorithm, 2));
    }
    for (const char* algorithm : { "ipa", "iupa", "cpa" }) {
        check_against_reference(plan_for(6, 3, algorithm, 1));
        check_with_and_without_early_stop(plan_for(5, 2, algorithm, 4));
    }
    check_against_reference(plan_for(6, 4, "iupa", 2));
    check_against_reference(plan_for(6, 4, "rupa", 2));
    check_against_reference(plan_for(6, 4, "cpa", 2));
    check_against_reference(plan_for(7, 5, "cpa", 1));
}

BOOST_AUTO_TEST_CASE(the_shortcut_changes_no_result_of_any_architecture)
{
    for (const int cycles : { 1, 2, 8 }) {
        check_against_reference(plan_for(5, 3, "iupa", 2, whole_words(), allocate(5, 2, cycles)));
    }
    check_with_and_without_early_stop(plan_for(6, 3, "iupa", 2, whole_words(), allocate(6, 2, 8)));
    for (const CpaArchitecture& adders :
         { CpaArchitecture(5, "full", "saturate"), CpaArchitecture(31, "saturate", "saturate", 4),
           CpaArchitecture(5, "saturate", "full", 3), CpaArchitecture(1, "full", "full", 8) }) {
        check_with_and_without_early_stop(plan_for(5, 3, "cpa", 3, whole_words(), adders));
    }
}

BOOST_AUTO_TEST_CASE(guesses_are_judged_as_sorting_would_judge_them)
{
    for (const std::string& backend : backends()) {
        const KernelFactories* kernels = kernels_of(backend);
        for (const Plan& plan : { plan_for(6, 3, "ipa", 2), plan_for(6, 3, "iupa", 2),
                                  plan_for(7, 5, "cpa", 2, whole_words(8)) }) {
            if (kernels) {
                const auto counts = check_verdicts(plan, *kernels->floats(plan.code.m()));
                BOOST_TEST(*std::min_element(counts.begin(), counts.end()) > 0U);
            }
            if (kernels && kernels->shorts) {
                check_verdicts(plan, *kernels->shorts(plan.code.m()));
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(margins_leave_the_room_that_rounding_can_take)
{
    using Numbers = std::vector<int>;
    // Five levels lose up to 2.5 of the mean of 32 slots, and an average above -1 is at least 0.
    const int five_levels = 32 * 5 / 2 - 32;
    BOOST_TEST((flattened(sure_margins(plan_for(6, 3, "ipa", 2))) ==
                Numbers{ 64, 8, 0, 64, 31, five_levels }));
    BOOST_TEST(
        (flattened(final_margins(plan_for(6, 3, "iupa", 2), 1)) == Numbers{ 32, 31, five_levels }));
    // Each earlier iteration must leave one more, since the slot of zeros can take one.
    BOOST_TEST((flattened(final_margins(plan_for(6, 3, "iupa", 3), 3)) ==
                Numbers{ 32, 31, five_levels + 2 * 32 }));
    BOOST_TEST((flattened(sure_margins(plan_for(6, 3, "rpa", 2))) ==
                Numbers{ 64, 8, 0, 64, 31, five_levels + 32 }));
    // Exact sums need no room.
    BOOST_TEST((flattened(sure_margins(plan_for(6, 3, "iupa", 2))) == Numbers{ 64, 8, 0 }));
    BOOST_TEST(final_margins(plan_for(6, 3, "ipa", 2, std::nullopt), 2).empty());
}

BOOST_AUTO_TEST_CASE(the_shortcut_rests_where_it_does_not_pay_and_then_returns)
{
    ShortcutAccount account;
    const auto time_of_batches = [&](int batches, double with_shortcut) {
        double time = 0;
        for (int batch = 0; batch < batches; batch++) {
            const double taken = account.in_credit() ? with_shortcut : 1;
            account.enter(1, taken);
            time += taken;
        }
        return time / batches;
    };
    BOOST_TEST(time_of_batches(1000, 0.2) < 0.201);
    BOOST_TEST(time_of_batches(1000, 1.1) < 1.01);
    BOOST_TEST(time_of_batches(1000, 0.2) < 0.22);
}

} // namespace gr::reedmuller::shortcut_test
