// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded mutation of headers, bodies and bursts. Run it under the sanitizers too.
#include "common/split_mix.h"
#include "link/format/burst_layout.h"
#include "link/format/pulse.h"

#include <gnuradio/reedmuller/packet_receiver.h>
#include <gnuradio/reedmuller/packet_transmitter.h>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cstring>
#include <limits>

namespace gr::reedmuller::link {
namespace {

Packet random_packet(SplitMix& random, size_t most_bytes)
{
    Packet packet;
    packet.payload.resize(random() % (most_bytes + 1));
    std::generate(packet.payload.begin(), packet.payload.end(), std::ref(random));
    packet.sequence = random() & Packet::max_sequence;
    packet.stream = static_cast<int>(random() & Packet::max_stream);
    packet.last = random() % 2 == 1;
    return packet;
}

bool same(const Packet& a, const Packet& b)
{
    return a.payload == b.payload && a.sequence == b.sequence && a.stream == b.stream &&
           a.last == b.last;
}

Decoder cheap_decoder(const Code& code)
{
    DecoderOptions options;
    options.algorithm = "recursive";
    return Decoder(code, options);
}

//! A preamble and a well-formed header that says anything, with no body.
Samples forged_head(const Header& header, int sps)
{
    // With no pilots or data, the layout's own code does not matter.
    Samples symbols = BurstLayout(Code(1, 1), header).known_symbols();
    const size_t body_start =
        burst_format(header.version == Packet::weak_format_version).body_start();
    symbols.resize(body_start);
    const std::vector<float> pulse = transmit_pulse(sps);
    Samples samples(body_start * sps + pulse.size());
    for (size_t i = 0; i < body_start * pulse.size(); i++) {
        samples[i / pulse.size() * sps + i % pulse.size()] +=
            symbols[i / pulse.size()] * pulse[i % pulse.size()];
    }
    return samples;
}

void mutate(Samples& samples, SplitMix& random)
{
    if (samples.empty()) {
        return;
    }
    using Limits = std::numeric_limits<float>;
    const std::vector<float> extremes = { 0,
                                          Limits::quiet_NaN(),
                                          Limits::infinity(),
                                          1e12F,
                                          -Limits::max(),
                                          Limits::denorm_min(),
                                          -1,
                                          1e-19F };
    const float extreme = extremes[random() % extremes.size()];
    const auto first = samples.begin() + static_cast<ptrdiff_t>(random() % samples.size());
    const auto reach = static_cast<ptrdiff_t>(1 + random() % (2U << random() % 12));
    const auto end = first + std::min(samples.end() - first, reach);
    switch (random() % 7) {
    case 0:
        std::fill(first, end, extreme);
        break;
    case 1:
        std::for_each(first, end, [&](Sample& sample) { sample *= extreme; });
        break;
    case 2:
        std::for_each(samples.begin(), first, [&](Sample& sample) { sample *= extreme; });
        break;
    case 3:
        samples.erase(first, end);
        break;
    case 4:
        samples.erase(first, samples.end());
        break;
    case 5: {
        const Samples copy(samples.begin(), end);
        samples.insert(first, copy.begin(), copy.end());
        break;
    }
    default:
        std::generate(first, end, [&] {
            const uint64_t bits = random();
            float parts[2];
            std::memcpy(parts, &bits, sizeof(parts));
            return Sample(parts[0], parts[1]);
        });
    }
}

std::vector<ReceivedPacket>
receive_in_pieces(PacketReceiver& receiver, const Samples& samples, SplitMix& random)
{
    std::vector<ReceivedPacket> packets;
    const auto keep = [&](const std::vector<ReceivedPacket>& more) {
        packets.insert(packets.end(), more.begin(), more.end());
    };
    for (size_t first = 0; first < samples.size();) {
        const size_t count = std::min<size_t>(samples.size() - first, random() % 3000);
        keep(receiver.push(&samples[first], count));
        first += count;
    }
    keep(receiver.flush());
    return packets;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_header_that_parses_is_the_one_that_its_fields_make)
{
    SplitMix random(1);
    int parsed = 0;
    for (int trial = 0; trial < 100000; trial++) {
        Bits bits(trial % 100 == 0 ? random() % 64 : header_code().k());
        std::generate(bits.begin(), bits.end(), [&] { return random() & 1; });
        if (const auto header = parse_header(bits)) {
            parsed++;
            BOOST_REQUIRE(header_bits(*header) == bits);
            BOOST_REQUIRE(header->payload_bytes <= Packet::max_payload);
            if (header->version <= Packet::weak_format_version) {
                BOOST_REQUIRE(header->m >= 1 && header->m <= Code::max_m && header->r <= header->m);
            }
        }
    }
    // The check lets one in 128 through.
    BOOST_TEST(parsed > 600);
    BOOST_TEST(parsed < 900);
}

BOOST_AUTO_TEST_CASE(a_damaged_body_never_parses)
{
    SplitMix random(2);
    const Code code(3, 3);
    for (int trial = 0; trial < 5000; trial++) {
        const Packet packet = random_packet(random, 40);
        const size_t length = packet.payload.size();
        Bits bits = body_bits(code, packet);
        const auto intact = parse_body(bits, length);
        BOOST_REQUIRE(intact && same(*intact, packet));
        BOOST_REQUIRE(!parse_body(bits, length + 1 + (random() >> random() % 64) / 2));
        for (size_t flips = 1 + 2 * (random() % 4); flips > 0; flips--) {
            bits[random() % bits.size()] ^= 1;
        }
        BOOST_REQUIRE(!parse_body(bits, length));
    }
}

BOOST_AUTO_TEST_CASE(a_mutated_burst_is_lost_or_right_and_the_next_one_arrives)
{
    SplitMix random(3);
    int survivors = 0;
    constexpr int trials = 150;
    for (const auto& [code, sps] : { std::pair(Code(7, 3), 4), std::pair(Code(1, 1), 2),
                                     std::pair(Code(4, 2, true), 3), std::pair(Code(5, 1), 7) }) {
        PacketReceiver receiver(cheap_decoder(code), sps);
        for (int trial = 0; trial < trials; trial++) {
            const PacketTransmitter transmitter(code, sps, trial % 2 == 0 ? "bpsk" : "qpsk");
            const Packet damaged = random_packet(random, 20);
            const Packet next = random_packet(random, 20);
            Samples samples = transmitter.modulate(damaged);
            for (size_t mutations = 1 + random() % 3; mutations > 0; mutations--) {
                mutate(samples, random);
            }
            // One transform's worth of silence, which a huge sample can drown.
            samples.resize(samples.size() + 520 * sps);
            const Samples clean = transmitter.modulate(next);
            samples.insert(samples.end(), clean.begin(), clean.end());
            const auto packets = receive_in_pieces(receiver, samples, random);

            BOOST_TEST_INFO(code.name() << ", trial " << trial);
            BOOST_REQUIRE(!packets.empty() && same(packets.back(), next));
            for (size_t i = 0; i + 1 < packets.size(); i++) {
                BOOST_REQUIRE(same(packets[i], damaged));
                BOOST_REQUIRE(std::isfinite(packets[i].snr_db + packets[i].frequency_offset));
            }
            survivors += static_cast<int>(packets.size() > 1);
        }
    }
    BOOST_TEST(survivors > trials / 4);
    BOOST_TEST(survivors < 3 * trials);
}

BOOST_AUTO_TEST_CASE(a_forged_header_hides_no_packet_behind_it)
{
    SplitMix random(4);
    const Code code(5, 2);
    ReceiverOptions options;
    options.any_code = false;
    PacketReceiver receiver(cheap_decoder(code), 2, options);
    for (int trial = 0; trial < 200; trial++) {
        Header header{ Packet::format_version,
                       code.m(),
                       code.r(),
                       false,
                       random() % 2 == 1,
                       (random() & Packet::max_payload) >> random() % 11 };
        if (trial % 2 == 0) {
            header.version = 1 + static_cast<int>(random() % 4);
            header.m = static_cast<int>(random() % 15);
            header.r = static_cast<int>(random() % (header.m + 1));
            header.systematic = true;
        }
        const Packet packet = random_packet(random, 20);
        Samples samples = forged_head(header, 2);
        const Samples burst = PacketTransmitter(code, 2).modulate(packet);
        samples.insert(samples.end(), burst.begin(), burst.end());
        const auto packets = receive_in_pieces(receiver, samples, random);
        BOOST_REQUIRE(packets.size() == 1 && same(packets[0], packet));
    }
    const LinkStatistics& counts = receiver.statistics();
    BOOST_TEST(counts.crc_failures + counts.truncated == 100U);
    BOOST_TEST(counts.newer_format + counts.other_format + counts.wrong_code +
                   counts.header_failures ==
               100U);
    BOOST_TEST(counts.newer_format + counts.other_format > 50U);
}

BOOST_AUTO_TEST_CASE(a_length_past_the_limit_is_refused_at_the_header)
{
    const Code code(12, 0);
    PacketReceiver receiver(cheap_decoder(code), 2);
    Samples samples = forged_head({ Packet::format_version, 12, 0, false, false, 25 }, 2);
    samples.resize(2 * samples.size());
    BOOST_TEST(receiver.push(samples.data(), samples.size()).empty());
    BOOST_TEST(receiver.statistics().header_failures == 1U);
}

} // namespace gr::reedmuller::link
