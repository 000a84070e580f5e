// SPDX-License-Identifier: GPL-3.0-or-later
//
// Each kernel of each back end against its plain form, at the edges of the range that its contract
// gives. Values are whole numbers, which every lane type holds exactly.
#include "common/bits.h"
#include "decoders/backends.h"
#include "decoders/reference/reference.h"
#include "kernels/lane_kernels.h"

#include <boost/test/unit_test.hpp>

#include <numeric>
#include <random>

using namespace gr::reedmuller;
using reference::Values;

namespace {

//! One vector for each lane.
using Lanes = std::vector<Values>;

constexpr int largest_m = 9;

template <typename Make>
Lanes for_each_lane(size_t lanes, const Make& make)
{
    Lanes made;
    for (size_t lane = 0; lane < lanes; lane++) {
        made.push_back(make(lane));
    }
    return made;
}

template <typename Join>
Values joined(Values a, const Values& b, const Join& join)
{
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), join);
    return a;
}

Values symbols_of(const reference::Bits& bits)
{
    Values word(bits.begin(), bits.end());
    return joined(word, word, [](double bit, double) { return 1 - 2 * bit; });
}

Values merged(const Values& result, const Values& before, Merge how)
{
    return joined(result, before, [how](double r, double v) {
        return how == Merge::store ? r : how == Merge::add ? r + v : std::floor((r + v) / 2);
    });
}

//! A back end's kernels, and values up to `limit` to try them on.
template <typename T, typename Interface>
struct Subject {
    //! Lanes take turns at noise, ties, and saturated first-order words with a few wrong signs.
    Lanes values(int n)
    {
        return for_each_lane(kernels->lanes(), [&](size_t) {
            const unsigned kind = random() % 5;
            const unsigned index = random() % n;
            const unsigned sign = random() % 2;
            const unsigned wrong_in_16 = random() % 9;
            Values x(n);
            for (int z = 0; z < n; z++) {
                const int size = kind == 0 ? 1 : limit;
                const int bit = parity(index & z) ^ sign ^ int { random() % 16 < wrong_in_16 };
                x[z] = kind < 2 ? static_cast<int>(random() % (2 * size + 1)) - size
                                : limit * (1 - 2 * bit);
            }
            return x;
        });
    }

    Lanes word(int n)
    {
        const Lanes x = values(n);
        return for_each_lane(
            x.size(), [&](size_t lane) { return symbols_of(reference::hard_decision(x[lane])); });
    }

    Rows<T> rows(const Lanes& x) const
    {
        Rows<T> made = kernels->make_rows(x[0].size());
        for (size_t lane = 0; lane < x.size(); lane++) {
            for (size_t z = 0; z < x[lane].size(); z++) {
                made[z][lane] = static_cast<T>(x[lane][z]);
            }
        }
        return made;
    }

    //! expected(lane) is that lane's vector.
    template <typename Expected>
    void check(const std::string& kernel, const Rows<T>& found, const Expected& expected) const
    {
        size_t wrong = 0;
        size_t n = 0;
        for (int lane = 0; lane < kernels->lanes(); lane++) {
            const Values x = expected(lane);
            n = x.size();
            for (size_t z = 0; z < n; z++) {
                wrong += static_cast<size_t>(found[z][lane] != x[z]);
            }
        }
        BOOST_TEST((n > 0 && wrong == 0), kernel << " on " << name << ", " << n << " rows");
    }

    std::string name;
    std::unique_ptr<Interface> kernels;
    int limit;
    int max_m;
    std::mt19937 random{ 1 };
};

template <typename Test>
void on_wide_lanes(const Test& test)
{
    for (const std::string& name : backends()) {
        const KernelFactories* made = kernels_of(name);
        if (made) {
            test(Subject<float, LaneKernels<float>>{ name + " floats", made->floats(largest_m),
                                                     (1 << (24 - largest_m)), largest_m });
        }
        if (made && made->shorts) {
            test(Subject<int16_t, LaneKernels<int16_t>>{ name + " shorts", made->shorts(8),
                                                         INT16_MAX >> 8, 8 });
        }
    }
}

template <typename Test>
void on_all_lanes(const Test& test)
{
    on_wide_lanes(test);
    for (const std::string& name : backends()) {
        if (const KernelFactories* made = kernels_of(name); made && made->bytes) {
            test(Subject<int8_t, ProjectionKernels<int8_t>>{
                name + " bytes", made->bytes(largest_byte_log_size), largest_byte_value,
                largest_byte_log_size });
        }
    }
}

constexpr std::array<Merge, 3> merges = { Merge::store, Merge::add, Merge::average };

} // namespace

BOOST_AUTO_TEST_CASE(frames_go_to_lanes_and_back)
{
    on_all_lanes([](auto s) {
        using T = std::remove_pointer_t<decltype(s.kernels->make_rows(0)[0])>;
        for (int n = 2; n <= 128; n *= 2) {
            const Lanes x = s.values(n);
            // One value in, so that no frame is aligned.
            std::vector<T> memory(1);
            std::vector<T*> frames;
            memory.reserve(1 + x.size() * n);
            for (const Values& frame : x) {
                frames.push_back(&*memory.insert(memory.end(), frame.begin(), frame.end()));
            }
            const auto rows = s.kernels->make_rows(n);
            s.kernels->to_lanes(frames.data(), n, rows[0]);
            s.check("to_lanes", rows, [&](int lane) { return x[lane]; });

            const std::vector<T> before = memory;
            std::fill(memory.begin(), memory.end(), 0);
            s.kernels->from_lanes(rows[0], n, frames.data());
            BOOST_TEST((memory == before), "from_lanes on " << s.name << ", " << n << " rows");
        }
    });
}

BOOST_AUTO_TEST_CASE(rows_swap_in_the_chosen_lanes)
{
    on_all_lanes([](auto s) {
        const Lanes x = s.values(32);
        const Lanes chosen =
            for_each_lane(x.size(), [](size_t lane) { return Values(1, lane % 3); });
        const auto rows = s.rows(x);
        s.kernels->swap_rows(rows[0], 5, 1, 3, 0b1010, s.rows(chosen)[0]);
        s.check("swap_rows", rows, [&](int lane) {
            Values swapped = x[lane];
            for (int z = 0; z < 32; z++) {
                if (lane % 3 != 0 && (z & 0b1010) == 0b1000) {
                    std::swap(swapped[z], swapped[z ^ 0b1010]);
                }
            }
            return swapped;
        });
    });
}

BOOST_AUTO_TEST_CASE(values_are_multiplied_merged_and_decided)
{
    on_all_lanes([](auto s) {
        constexpr int n = 11;
        const Lanes x = s.values(n);
        const Lanes y = s.values(n);
        Lanes symbols = s.word(n);
        symbols[1] = Values(n, 0);
        const auto result = s.rows(x);
        s.kernels->multiply(result[0], s.rows(symbols)[0], result[0], n);
        s.check("multiply", result,
                [&](int lane) { return joined(x[lane], symbols[lane], std::multiplies<>()); });
        s.kernels->hard_decide(s.rows(x)[0], result[0], n);
        s.check("hard_decide", result,
                [&](int lane) { return symbols_of(reference::hard_decision(x[lane])); });
        for (const Merge how : merges) {
            const auto into = s.rows(y);
            s.kernels->merge(s.rows(x)[0], into[0], n, how);
            s.check("merge", into, [&](int lane) { return merged(x[lane], y[lane], how); });
        }
    });
}

BOOST_AUTO_TEST_CASE(sums_hold_more_than_values_do)
{
    on_all_lanes([](auto s) {
        constexpr int n = 11;
        const Lanes x = s.values(n);
        const Lanes y = s.values(n);
        const auto sums = s.kernels->make_sums(n);
        s.kernels->add_scaled(s.rows(x)[0], 255, sums[0], n, Merge::store);
        s.kernels->add_scaled(s.rows(y)[0], 1, sums[0], n, Merge::add);
        const auto average = [&](int lane) {
            return joined(x[lane], y[lane],
                          [](double a, double b) { return std::floor((255 * a + b) / 256); });
        };
        const auto result = s.kernels->make_rows(n);
        s.kernels->scale_down(sums[0], 8, true, result[0], n);
        s.check("scale_down", result, average);
        s.kernels->decide_sums(sums[0], result[0], n);
        s.check("decide_sums", result,
                [&](int lane) { return symbols_of(reference::hard_decision(average(lane))); });
    });
}

BOOST_AUTO_TEST_CASE(projections_and_their_votes)
{
    on_all_lanes([](auto s) {
        for (const auto& [m, column] :
             { std::pair{ 1, 1 }, { 4, 8 }, { 5, 1 }, { 5, 22 }, { 8, 255 } }) {
            const int b = column;
            const Lanes x = s.values(1 << m);
            const Lanes before = s.values(1 << m);
            const Lanes word = s.word(1 << (m - 1));
            const auto projected = s.kernels->make_rows(1 << (m - 1));
            s.kernels->project(s.rows(x)[0], m, b, projected[0]);
            s.check("project", projected, [&](int lane) { return reference::project(x[lane], b); });
            for (const Merge how : merges) {
                const auto votes = s.rows(before);
                s.kernels->vote(s.rows(x)[0], m, b, s.rows(word)[0], votes[0], how);
                s.check("vote", votes, [&](int lane) {
                    const reference::Bits bits = reference::hard_decision(word[lane]);
                    return merged(reference::votes_of(x[lane], b, bits), before[lane], how);
                });
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(min_sum_votes_add_up)
{
    on_all_lanes([](auto s) {
        constexpr int b = 5;
        for (const int count : { 1, 7, 8 }) {
            const Merge how = count == 8 ? Merge::store : Merge::add;
            const Lanes x = s.values(16);
            const Lanes before = s.values(16);
            const Lanes cosets = s.values(8 * count);
            const auto votes = s.rows(before);
            s.kernels->vote_min_sum(s.rows(x)[0], 4, b, s.rows(cosets)[0], count, votes[0], how);
            s.check("vote_min_sum", votes, [&](int lane) {
                Values sum(16);
                for (int i = 0; i < 8 * count; i++) {
                    for (const int z : { coset_leader(i % 8, b), coset_leader(i % 8, b) ^ b }) {
                        sum[z] += reference::min_sum(x[lane][z ^ b], cosets[lane][i]);
                    }
                }
                return merged(sum, before[lane], how);
            });
        }
    });
}

BOOST_AUTO_TEST_CASE(first_order_decoding_finds_the_first_peak)
{
    on_all_lanes([](auto s) {
        for (int m = 3; m < s.max_m; m++) {
            // Short transforms have the most delicate code, and are quick to check.
            for (int round = 0; round < (m <= 5 ? 40 : 2); round++) {
                const Lanes x = s.values(1 << m);
                const auto word = s.kernels->make_rows(1 << m);
                s.kernels->decode_first_order(s.rows(x)[0], m, word[0]);
                s.check("decode_first_order", word, [&](int lane) {
                    return symbols_of(reference::decode_first_order(x[lane]));
                });
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(columns_are_decided_and_vote)
{
    const auto check = [](auto& s, int m, const std::vector<uint16_t>& columns, int tree,
                          Merge how) {
        const int count = static_cast<int>(columns.size());
        const Lanes x = s.values(1 << m);
        const Lanes before = s.values(1 << m);
        const auto decisions = s.kernels->make_rows(2 * count);
        const auto votes = s.rows(before);
        s.kernels->decode_projections(s.rows(x)[0], m, columns.data(), count, decisions[0]);
        s.kernels->vote_first_order(s.rows(x)[0], m, columns.data(), count, tree, decisions[0],
                                    votes[0], how);
        s.check("vote_first_order, tree " + std::to_string(tree), votes, [&](int lane) {
            Lanes slots = for_each_lane(count, [&](size_t i) {
                const int b = columns[i];
                return b == 0 ? Values(1 << m)
                              : reference::votes_of(
                                    x[lane], b,
                                    reference::decode_first_order(reference::project(x[lane], b)));
            });
            for (int step = 1; step < count; step *= 2) {
                for (int i = 0; i + step < count; i += 2 * step) {
                    slots[i] = merged(slots[i], slots[i + step],
                                      step < tree ? Merge::average : Merge::add);
                }
            }
            return merged(slots[0], before[lane], how);
        });
    };
    on_all_lanes([&](auto s) {
        for (int m = 4; m <= s.max_m; m++) {
            const auto last = static_cast<uint16_t>((1 << m) - 1);
            std::vector<uint16_t> consecutive(8);
            std::iota(consecutive.begin(), consecutive.end(), last - 7);
            check(s, m, consecutive, 1, Merge::store);
            check(s, m, { 0, 1, 2, 3, 4, 5, 6, 7 }, 1, Merge::store);
            check(s, m, { 0, 1, 2, 3, 8, 13, last }, 1, Merge::add);
            for (int tree = 1; tree <= s.kernels->widest_tree(); tree *= 2) {
                check(s, m, { consecutive.begin(), consecutive.begin() + tree }, tree,
                      Merge::average);
                check(s, m, { 0, 1, 6, 9, 10, 11, 14, last }, tree, Merge::store);
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(wide_lanes_multiply_add_and_clamp)
{
    on_wide_lanes([](auto s) {
        constexpr int n = 11;
        const Lanes x = s.values(n);
        const Lanes y = s.values(n);
        const Lanes word = s.word(n);
        const auto result = s.rows(y);
        s.kernels->multiply_add(s.rows(word)[0], s.rows(x)[0], result[0], result[0], n);
        s.check("multiply_add", result, [&](int lane) {
            return merged(joined(word[lane], x[lane], std::multiplies<>()), y[lane], Merge::add);
        });
        const auto sum = s.rows(y);
        s.kernels->add_clamped(s.rows(x)[0], 15, sum[0], 100, n);
        s.check("add_clamped", sum, [&](int lane) {
            return joined(x[lane], y[lane], [](double a, double b) {
                return std::clamp(std::clamp(a, -15.0, 15.0) + b, -100.0, 100.0);
            });
        });
    });
}

BOOST_AUTO_TEST_CASE(wide_lanes_transform_and_decode_recursively)
{
    on_wide_lanes([](auto s) {
        for (int m = 1; m <= s.max_m; m++) {
            const Lanes x = s.values(1 << m);
            const auto result = s.kernels->make_rows(1 << m);
            s.kernels->hadamard(s.rows(x)[0], m, result[0]);
            s.check("hadamard", result, [&](int lane) { return reference::hadamard(x[lane]); });
            if (m >= 2) {
                s.kernels->decode_parity(s.rows(x)[0], m, result[0]);
                s.check("decode_parity", result, [&](int lane) {
                    return symbols_of(reference::decode_recursive(x[lane], m - 1));
                });
            }
            for (int r = 2; r < m - 1; r++) {
                if (s.kernels->decode_recursive(s.rows(x)[0], m, r, result[0])) {
                    s.check("decode_recursive", result, [&](int lane) {
                        return symbols_of(reference::decode_recursive(x[lane], r));
                    });
                }
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(a_fused_member_equals_its_steps)
{
    on_wide_lanes([](auto s) {
        for (int m = 4; m <= s.max_m; m++) {
            const int n = 1 << m;
            std::vector<uint16_t> image(n);
            std::vector<uint16_t> source(n);
            std::iota(image.begin(), image.end(), 0);
            std::shuffle(image.begin(), image.end(), s.random);
            for (int z = 0; z < n; z++) {
                source[image[z]] = z;
            }
            const Lanes x = s.values(n);
            const auto correlations = s.kernels->make_rows(1);
            const int limbs = ceil_div(n, 64);
            std::vector<uint64_t> packed(x.size() * limbs);
            for (int r = 2; r < m - 1 && s.kernels->decode_member(s.rows(x)[0], s.rows(x)[0], m, r,
                                                                  { image.data(), source.data() },
                                                                  correlations[0], packed.data());
                 r++) {
                s.check("decode_member", correlations, [&](int lane) {
                    const reference::Bits word = reference::decode_member(x[lane], r, image.data());
                    std::vector<uint64_t> bits(limbs);
                    for (int z = 0; z < n; z++) {
                        bits[z / 64] |= uint64_t{ word[z] } << (z % 64);
                    }
                    BOOST_TEST(std::equal(bits.begin(), bits.end(), &packed[lane * limbs]));
                    const Values symbols = symbols_of(word);
                    return Values(1, std::inner_product(symbols.begin(), symbols.end(),
                                                        x[lane].begin(), 0.0));
                });
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(exponentials_equal_the_standard_ones)
{
    std::vector<double> exponents = { -1e100, -700.5, -700, -1e-300, 0, 700 };
    for (int i = -333; i <= 333; i++) {
        exponents.push_back(i * 2.1);
    }
    for (const std::string& name : backends()) {
        const Exponentials each =
            kernels_of(name) ? kernels_of(name)->exponentials : Exponentials{};
        std::vector<double> powers = exponents;
        each.exp(powers.data(), powers.size());
        BOOST_TEST((powers[0] == 0 && powers[1] == 0), name);
        std::vector<double> logs = powers;
        each.log(&logs[2], logs.size() - 2);
        for (size_t i = 2; i < exponents.size(); i++) {
            BOOST_TEST((std::abs(powers[i] / std::exp(exponents[i]) - 1) < 1e-15 &&
                        std::abs(logs[i] - std::log(powers[i])) <= 1e-15 * std::abs(logs[i])),
                       name << " at " << exponents[i]);
        }
    }
}

BOOST_AUTO_TEST_CASE(wide_lanes_permute_and_score)
{
    on_wide_lanes([](auto s) {
        using T = std::remove_pointer_t<decltype(s.kernels->make_rows(0)[0])>;
        for (int n = 4; n <= 256; n *= 2) {
            const Lanes x = s.values(n);
            const Lanes word = s.word(n);
            std::vector<uint16_t> order(n);
            std::iota(order.begin(), order.end(), 0);
            std::shuffle(order.begin(), order.end(), s.random);
            const auto reordered = [&](const Values& values) {
                return joined({ order.begin(), order.end() }, values,
                              [&](double from, double) { return values[static_cast<int>(from)]; });
            };
            const auto result = s.kernels->make_rows(n);
            s.kernels->permute(s.rows(x)[0], n, order.data(), result[0]);
            s.check("permute", result, [&](int lane) { return reordered(x[lane]); });

            const std::vector<T> frame(word[0].begin(), word[0].end());
            const std::vector<const uint16_t*> sources(3, order.data());
            s.kernels->permute_to_lanes(frame.data(), n, sources.data(), 3, result[0]);
            s.check("permute_to_lanes", result,
                    [&](int lane) { return reordered(lane < 3 ? word[0] : x[lane]); });

            const int limbs = ceil_div(n, 64);
            std::vector<uint64_t> packed(x.size() * limbs, ~uint64_t{ 0 });
            s.kernels->score(s.rows(x)[0], n, order.data(), s.rows(word)[0], result[0],
                             packed.data());
            s.check("score", result, [&](int lane) {
                const Values symbols = reordered(word[lane]);
                std::vector<uint64_t> bits(limbs);
                for (int z = 0; z < n; z++) {
                    bits[z / 64] |= uint64_t{ symbols[z] < 0 } << (z % 64);
                }
                std::vector<uint64_t> signs(limbs, ~uint64_t{ 0 });
                s.kernels->pack_signs(std::vector<T>(symbols.begin(), symbols.end()).data(), n,
                                      signs.data());
                BOOST_TEST(
                    (signs == bits && std::equal(bits.begin(), bits.end(), &packed[lane * limbs])),
                    "packed words on " << s.name << ", " << n << " rows");
                return Values(
                    1, std::inner_product(symbols.begin(), symbols.end(), x[lane].begin(), 0.0));
            });

            const Lanes caps = s.values(1);
            s.kernels->correlate_capped(s.rows(x)[0], n, s.rows(word)[0], s.rows(caps)[0],
                                        result[0]);
            s.check("correlate_capped", result, [&](int lane) {
                const Values capped = joined(x[lane], word[lane], [&](double value, double symbol) {
                    return std::min(value * symbol, caps[lane][0]);
                });
                return Values(1, std::accumulate(capped.begin(), capped.end(), 0.0));
            });
        }
    });
}

BOOST_AUTO_TEST_CASE(conditioning_equals_its_plain_form_at_any_scale)
{
    on_wide_lanes([](auto s) {
        using T = std::remove_pointer_t<decltype(s.kernels->make_rows(0)[0])>;
        std::normal_distribution<float> noise;
        for (const int n : { 2, 8, 64 }) {
            for (int exponent = -149; exponent <= 125; exponent += 2) {
                const InputFormat format{ n, -1, 15, exponent % 3 == 0 ? 2.0F : 0, 8, false };
                std::vector<float> soft(n);
                std::generate(soft.begin(), soft.end(),
                              [&] { return std::ldexp(noise(s.random), exponent); });
                soft[1] *= std::array<float, 5>{ 1, 30, 1e6, INFINITY, NAN }[s.random() % 5];
                std::vector<float> expected(n);
                std::vector<T> found(n);
                double unit = 0;
                s.kernels->condition(format, soft.data(), 1, found.data(), &unit);
                const double expected_unit = condition_frame(format, soft.data(), expected.data());
                BOOST_TEST((unit == expected_unit &&
                            std::equal(found.begin(), found.end(), expected.begin())),
                           s.name << ", " << n << " values near 2^" << exponent);
            }
        }
    });
}
