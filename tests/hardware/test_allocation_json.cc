// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/split_mix.h"

#include <gnuradio/reedmuller/allocate.h>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>

namespace {

using namespace gr::reedmuller;

//! Damages a document a byte, a span or a value at a time.
class Mutator
{
public:
    explicit Mutator(uint64_t seed) : d_random(seed) {}

    std::string operator()(std::string text)
    {
        for (size_t edits = 1 + below(3); edits > 0 && !text.empty(); edits--) {
            edit(text, below(text.size()));
        }
        return text;
    }

private:
    size_t below(size_t count) { return d_random() % count; }

    const char* token()
    {
        static constexpr std::array tokens = { "0",
                                               "-1",
                                               "1",
                                               "2",
                                               "4",
                                               "7",
                                               "64",
                                               "2147483647",
                                               "-2147483648",
                                               "4294967301",
                                               "18446744073709551616",
                                               "1e999",
                                               "1e-999",
                                               "2.5",
                                               "4.0",
                                               "null",
                                               "true",
                                               "\"5\"",
                                               "[]",
                                               "{}",
                                               "[[",
                                               "\"\\ud800\"",
                                               "\xff",
                                               "\xef\xbb\xbf",
                                               ",",
                                               "\r\n",
                                               "\"m\":8,",
                                               "\"rows\":1," };
        return tokens[below(tokens.size())];
    }

    void edit(std::string& text, size_t at)
    {
        const size_t number = text.find_first_of("0123456789", at);
        switch (below(8)) {
        case 0:
            text[at] = static_cast<char>(below(256));
            break;
        case 1:
            text.erase(at, 1 + below(16));
            break;
        case 2:
            text.insert(at, text.substr(below(text.size()), 1 + below(48)));
            break;
        case 3:
            text.insert(at, token());
            break;
        case 4:
            text.resize(at);
            break;
        default:
            // Keeps the JSON well formed, to reach the checks behind the parser.
            if (number != std::string::npos) {
                text.replace(number, text.find_first_not_of("0123456789", number) - number,
                             token());
            }
        }
    }

    SplitMix d_random;
};

bool is_one_short_line(const std::string& message)
{
    return message.size() < 200 &&
           std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

//! Any exception but a clear refusal fails the test.
std::optional<Allocation> read_or_refuse(const std::string& text)
{
    try {
        return Allocation::from_json(text);
    } catch (const std::invalid_argument& error) {
        BOOST_REQUIRE_MESSAGE(is_one_short_line(error.what()), error.what() << " for " << text);
        return std::nullopt;
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(mutated_allocations_are_read_or_refused)
{
    const std::array samples = { allocate(5, 2, 2).to_json(), allocate(5, 4, 4).to_json(),
                                 allocate(6, 4, 8).to_json() };
    Mutator mutate(1);
    int read = 0;
    int refused = 0;
    for (size_t round = 0; round < 30000; round++) {
        if (const auto allocation = read_or_refuse(mutate(samples[round % samples.size()]))) {
            const std::string written = allocation->to_json();
            BOOST_REQUIRE_EQUAL(Allocation::from_json(written).to_json(), written);
            const int groups = static_cast<int>(allocation->groups().size());
            BOOST_REQUIRE_GE(allocation->pus(),
                             pus_lower_bound(allocation->m(), groups, allocation->cycles()));
            read++;
        } else {
            refused++;
        }
    }
    BOOST_TEST(read > 50);
    BOOST_TEST(refused > 20000);
}

BOOST_AUTO_TEST_CASE(every_truncated_allocation_is_refused)
{
    const std::string text = allocate(5, 2, 2).to_json();
    for (size_t size = 0; size < text.size(); size++) {
        BOOST_TEST(!read_or_refuse(text.substr(0, size)).has_value());
    }
}

BOOST_AUTO_TEST_CASE(deep_nesting_does_not_overflow_the_stack)
{
    const std::string nested = std::string(400000, '[') + std::string(400000, ']');
    BOOST_TEST(!read_or_refuse(nested).has_value());
    BOOST_TEST(!read_or_refuse("{\"version\":" + nested + "}").has_value());
}
