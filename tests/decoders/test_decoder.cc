// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoders/automorphisms.h"
#include "decoders/workers.h"

#include <gnuradio/reedmuller/decoder.h>

#include <boost/test/unit_test.hpp>

#include <atomic>
#include <cstdlib>
#include <future>
#include <random>

using namespace gr::reedmuller;

namespace {

std::atomic<size_t> allocations = 0;

std::vector<float> noise(size_t count)
{
    std::mt19937 random(1);
    std::normal_distribution<float> normal(1, 0.6F);
    std::vector<float> values(count);
    for (float& value : values) {
        value = normal(random);
    }
    return values;
}

} // namespace

// Not inlined, or the compiler takes the pairing of new with free() for a mistake.
[[gnu::noinline]] void* operator new(size_t size)
{
    allocations++;
    return std::malloc(size);
}
[[gnu::noinline]] void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept
{
    return operator new(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept
{
    std::free(memory);
}

BOOST_AUTO_TEST_CASE(a_warm_decoder_allocates_nothing)
{
    const Code code(5, 3);
    const size_t frames = 2500;
    const std::vector<float> soft = noise(frames * code.n());
    std::vector<uint8_t> bits(frames * code.k());
    for (const std::string& backend : backends()) {
        for (const char* algorithm :
             { "ipa", "iupa", "cpa", "rupa", "reed", "recursive", "ensemble" }) {
            DecoderOptions options{ algorithm };
            options.backend = backend;
            options.early_stop = false;
            Decoder decoder(code, options);
            const size_t cold = allocations;
            decoder.decode(soft.data(), 1, bits.data());
            const size_t warm = allocations;
            BOOST_TEST(warm > cold);
            if (backend != "reference") {
                decoder.decode(soft.data(), frames, bits.data());
                const size_t after = allocations;
                BOOST_TEST(after == warm, algorithm << " on " << backend);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(bad_input_is_an_invalid_argument)
{
    const Code code(4, 2);
    BOOST_CHECK_THROW(Code(3, 6), std::invalid_argument);
    BOOST_CHECK_THROW(code.encode(std::vector<uint8_t>(code.k(), 2)), std::invalid_argument);
    BOOST_CHECK_THROW(code.encode(std::vector<uint8_t>(code.k() + 1)), std::invalid_argument);
    BOOST_CHECK_THROW(Decoder(code, { "viterbi" }), std::invalid_argument);
    BOOST_CHECK_THROW(Decoder(code).decode(std::vector<float>(17)), std::invalid_argument);
    BOOST_CHECK_THROW(Decoder(code).decode_words(std::vector<int8_t>(16)), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_copy_has_its_own_settings)
{
    Decoder original(Code(5, 2), { "ipa", 2 });
    const Decoder copy = original;
    original.set_iterations(5);
    BOOST_TEST(*original.options().iterations == 5);
    BOOST_TEST(*copy.options().iterations == 2);
}

BOOST_AUTO_TEST_CASE(threads_may_share_a_decoder)
{
    Decoder decoder(Code(5, 2));
    const std::vector<float> soft = noise(3000 * 32);
    const std::vector<uint8_t> expected = decoder.decode(soft);
    auto other = std::async(std::launch::async, [&] { return decoder.decode(soft); });
    BOOST_TEST((decoder.decode(soft) == expected));
    BOOST_TEST((other.get() == expected));
}

BOOST_AUTO_TEST_CASE(a_decoders_threads_share_batches_while_its_settings_change)
{
    const Code code(6, 3);
    const std::vector<float> soft = noise(1500 * code.n());
    for (const char* algorithm : { "iupa", "ensemble" }) {
        DecoderOptions options{ algorithm };
        Decoder alone(code, options);
        options.threads = 3;
        Decoder shared(code, options);
        for (const int effort : { 2, 1, 16 }) {
            for (Decoder* decoder : { &alone, &shared }) {
                if (decoder->options().iterations) {
                    decoder->set_iterations(std::min(effort, 3));
                } else {
                    decoder->set_members(effort);
                }
            }
            auto other = std::async(std::launch::async, [&] { return shared.decode(soft); });
            const std::vector<uint8_t> expected = alone.decode(soft);
            BOOST_TEST((shared.decode(soft) == expected));
            BOOST_TEST((other.get() == expected));
        }
    }
}

BOOST_AUTO_TEST_CASE(workers_are_kept_and_pass_on_a_failure)
{
    Workers workers;
    std::vector<int> visits;
    for (int batch = 0; batch < 3; batch++) {
        std::promise<int> arrived;
        std::future<int> arrival = arrived.get_future();
        const auto job = [&](size_t number) {
            thread_local int jobs_on_this_thread = 0;
            if (number == 0) {
                visits.push_back(arrival.get());
                return;
            }
            arrived.set_value(++jobs_on_this_thread);
            throw std::range_error("a worker failed");
        };
        BOOST_CHECK_THROW(workers.run(2, job), std::range_error);
    }
    BOOST_TEST((visits == std::vector<int>{ 1, 2, 3 }));
}

BOOST_AUTO_TEST_CASE(an_inverse_map_undoes_its_map)
{
    for (const int m : { 2, 7, Code::max_m }) {
        AutomorphismSequence maps(m);
        std::vector<uint16_t> image(1 << m);
        std::vector<uint16_t> source(1 << m);
        for (int member = 0; member < 50; member++) {
            const Automorphism map = maps.next();
            tabulate(map, m, image.data());
            tabulate(inverse(map, m), m, source.data());
            int z = 0;
            BOOST_TEST(
                std::all_of(image.begin(), image.end(), [&](int t) { return source[t] == z++; }));
        }
    }
}

// Exactly sized buffers, so that a sanitizer sees any step past a frame's end.
BOOST_AUTO_TEST_CASE(every_small_code_round_trips_on_every_back_end)
{
    std::mt19937 random(2);
    for (int m = 1; m <= 6; m++) {
        for (int r = 0; r <= m; r++) {
            const Code code(m, r, random() % 2 == 0);
            std::vector<uint8_t> bits((m == 6 ? 1 : 33) * code.k());
            std::generate(bits.begin(), bits.end(), [&] { return random() % 2; });
            const std::vector<uint8_t> words = code.encode(bits);
            std::vector<float> soft(words.size());
            std::transform(words.begin(), words.end(), soft.begin(),
                           [](int bit) { return 2 * bit - 1; });
            for (const std::string& backend : backends()) {
                for (const char* algorithm : { "iupa", "cpa", "ensemble" }) {
                    DecoderOptions options{ algorithm };
                    options.backend = backend;
                    options.early_stop = false;
                    options.fixed_point = FixedPoint();
                    BOOST_TEST((Decoder(code, options).decode_detailed(soft).bits == bits),
                               algorithm << ' ' << code.name() << " on " << backend);
                }
            }
        }
    }
}
