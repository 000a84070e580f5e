// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/noise.h"
#include "simulation/threefry.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

using gr::reedmuller::RandomStream;

BOOST_AUTO_TEST_SUITE(noise)

// The known answers that the generator's authors publish with their Random123 library.
BOOST_AUTO_TEST_CASE(threefry_gives_its_published_values)
{
    using namespace gr::reedmuller::threefry;
    const Words ones = { ~0U, ~0U, ~0U, ~0U };
    const Words pi = { 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344 };
    const KeySchedule more_pi = schedule_of({ 0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89 });
    BOOST_TEST((random_words<13>(ones, schedule_of(ones)) ==
                Words{ 0xc4189358, 0x1c9cc83a, 0xd5881c67, 0x6a0a89e0 }));
    BOOST_TEST(
        (random_words<13>(pi, more_pi) == Words{ 0x4aa71d8f, 0x734738c2, 0x431fc6a8, 0xae6debf1 }));
    BOOST_TEST(
        (random_words<20>(pi, more_pi) == Words{ 0x59cd1dbb, 0xb8879579, 0x86b5d00c, 0xac8b6d84 }));
}

BOOST_AUTO_TEST_CASE(words_are_threefry_of_13_rounds)
{
    // Random123's known answer for a zero key and counter.
    std::array<uint32_t, RandomStream::block_size> words{};
    RandomStream(0).words(0, words.size(), words.data());
    const std::array<uint32_t, 4> known = { 0x531c7e4f, 0x39491ee5, 0x2c855a92, 0x3d6abf9a };
    for (size_t i = 0; i < known.size(); i++) {
        BOOST_TEST(words[i * words.size() / 4] == known[i]);
    }
}

BOOST_AUTO_TEST_CASE(gaussians_are_box_muller_in_double_precision)
{
    constexpr size_t count = 1 << 18;
    constexpr size_t pairs = RandomStream::block_size / 2;
    const RandomStream stream(7, 8, 9);
    std::vector<uint32_t> words(count);
    std::vector<float> values(count);
    stream.words(0, count, words.data());
    stream.gaussians(0, count, values.data());
    double worst = 0;
    for (size_t block = 0; block < count; block += 2 * pairs) {
        for (size_t i = block; i < block + pairs; i++) {
            const double uniform =
                ((words[i] >> 1) + (words[i + pairs] % 256 + 0.5) / 256) / 0x1p31;
            const double radius = std::sqrt(-2 * std::log(uniform));
            const double angle =
                ((static_cast<int32_t>(words[i + pairs]) >> 8) + 0.5) * M_PI / 0x1p24 +
                words[i] % 2 * M_PI;
            worst = std::max({ worst, std::abs(values[i] - radius * std::cos(angle)),
                               std::abs(values[i + pairs] - radius * std::sin(angle)) });
        }
    }
    BOOST_TEST(worst < 2e-5);
}

BOOST_AUTO_TEST_CASE(both_tails_hold_out_to_five_sigma)
{
    // About 300 values beyond 5 sigma on each side.
    constexpr uint64_t total = uint64_t{ 1 } << 30;
    const RandomStream stream(1);
    std::vector<float> values(1 << 12);
    std::array<std::array<uint64_t, 16>, 2> half_sigmas{};
    for (uint64_t first = 0; first < total; first += values.size()) {
        stream.gaussians(first, values.size(), values.data());
        for (const float value : values) {
            if (std::abs(value) >= 3) {
                half_sigmas[value > 0 ? 1 : 0].at(static_cast<size_t>(2 * std::abs(value)))++;
            }
        }
    }
    for (const auto& side : half_sigmas) {
        double beyond = 0;
        for (size_t bin = side.size() - 1; bin >= 6; bin--) {
            beyond += static_cast<double>(side[bin]);
            const double expected = total * std::erfc(static_cast<double>(bin) / 2 / M_SQRT2) / 2;
            if (bin <= 10) {
                BOOST_TEST(std::abs(beyond - expected) < 3.5 * std::sqrt(expected));
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(any_stretch_can_be_read_alone)
{
    constexpr uint64_t far = uint64_t{ 1 } << 50;
    const RandomStream stream(3, 4);
    std::vector<float> whole(1024);
    stream.gaussians(far, whole.size(), whole.data());
    for (const size_t first : { 0, 1, 255, 256, 300 }) {
        std::vector<float> part(700);
        stream.gaussians(far + first, part.size(), part.data());
        BOOST_TEST(std::equal(part.begin(), part.end(), whole.begin() + first));
    }
}

BOOST_AUTO_TEST_CASE(every_half_of_every_argument_counts)
{
    constexpr uint64_t high = uint64_t{ 1 } << 40;
    const auto word = [](const RandomStream& stream, uint64_t first = 0) {
        uint32_t value = 0;
        stream.words(first, 1, &value);
        return value;
    };
    std::vector<uint32_t> words = { word(RandomStream(0)),       word(RandomStream(1)),
                                    word(RandomStream(high)),    word(RandomStream(0, 1)),
                                    word(RandomStream(0, high)), word(RandomStream(0, 0, 1)),
                                    word(RandomStream(0), 256),  word(RandomStream(0), high) };
    std::sort(words.begin(), words.end());
    BOOST_TEST((std::adjacent_find(words.begin(), words.end()) == words.end()));
}

BOOST_AUTO_TEST_SUITE_END()
