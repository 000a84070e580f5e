// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/packed_code.h"

#include "code/bits.h"

#include <algorithm>
#include <cstring>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "limbs are also read as bytes");

namespace gr::reedmuller {
namespace {

//! The positions of an octet whose low three bits have at most 0, 1, 2 and 3 ones.
constexpr std::array<uint8_t, 4> octet_patterns = { 0x01, 0x17, 0x7F, 0xFF };
constexpr int whole_octet = 3;

struct OctetTables {
    //! The pattern's bits of an octet, one per byte.
    std::array<std::array<uint64_t, 256>, 4> spread{};
    //! Consecutive bits moved to the pattern's positions.
    std::array<std::array<uint8_t, 256>, 4> deposit{};
};

constexpr OctetTables make_octet_tables()
{
    OctetTables tables;
    for (int pattern = 0; pattern < 4; pattern++) {
        for (uint64_t octet = 0; octet < 256; octet++) {
            for (int position = 0, used = 0; position < 8; position++) {
                if ((octet_patterns[pattern] >> position & 1) != 0) {
                    tables.spread[pattern][octet] |= (octet >> position & 1) << (8 * used);
                    tables.deposit[pattern][octet] |= (octet >> used & 1) << position;
                    used++;
                }
            }
        }
    }
    return tables;
}

constexpr OctetTables octet_tables = make_octet_tables();

//! Up to eight one-per-byte bits as one byte, reading no more than `available`.
uint8_t gather_octet(const uint8_t* bits, int available)
{
    uint64_t bytes = 0;
    if (available >= 8) {
        std::memcpy(&bytes, bits, 8);
    } else {
        for (int i = 0; i < available; i++) {
            bytes |= uint64_t{ bits[i] } << (8 * i);
        }
    }
    return (bytes * 0x0102040810204080) >> 56;
}

void store_octet(uint64_t bytes, uint8_t* bits, int available)
{
    if (available >= 8) {
        std::memcpy(bits, &bytes, 8);
        return;
    }
    for (; available > 0; available--, bytes >>= 8) {
        *bits++ = static_cast<uint8_t>(bytes);
    }
}

} // namespace

PackedCode::PackedCode(int m, int r, bool systematic, MessageOrder order)
    : d_m(m),
      d_systematic(systematic),
      d_order(std::move(order)),
      d_information(((1 << m) + 63) / 64)
{
    const int n = 1 << m;
    for (int first = 0; first < n; first += 8) {
        const int spare_order = r - popcount(first);
        if (spare_order < 0) {
            continue;
        }
        const int pattern = std::min(spare_order, whole_octet);
        const uint64_t positions = octet_patterns[pattern] & ((1 << std::min(n, 8)) - 1);
        d_information[first / 64] |= positions << (first % 64);
        d_octets.push_back({ static_cast<uint16_t>(first / 8), static_cast<uint16_t>(d_k),
                             static_cast<uint8_t>(pattern) });
        d_k += popcount(positions);
    }
}

void PackedCode::transform(const uint64_t* from, uint64_t* to) const
{
    const int count = limbs();
    for (int i = 0; i < count; i++) {
        uint64_t limb = from[i];
        limb ^= (limb & 0x5555555555555555) << 1;
        limb ^= (limb & 0x3333333333333333) << 2;
        limb ^= (limb & 0x0F0F0F0F0F0F0F0F) << 4;
        limb ^= (limb & 0x00FF00FF00FF00FF) << 8;
        limb ^= (limb & 0x0000FFFF0000FFFF) << 16;
        limb ^= limb << 32;
        to[i] = d_m < 6 ? limb & ((uint64_t{ 1 } << (1 << d_m)) - 1) : limb;
    }
    for (int step = 1; step < count; step *= 2) {
        for (int i = step; i < count; i = (i + 1) | step) {
            to[i] ^= to[i ^ step];
        }
    }
}

void PackedCode::reverse(uint64_t* word) const
{
    std::reverse(word, word + limbs());
    for (int i = 0; i < limbs(); i++) {
        for (int bit = 0; bit < std::min(d_m, 6); bit++) {
            const int half = 1 << bit;
            const uint64_t lower_halves = ~uint64_t{ 0 } / ((uint64_t{ 1 } << half) + 1);
            word[i] = (word[i] & lower_halves) << half | (word[i] >> half & lower_halves);
        }
    }
}

void PackedCode::encode_reordered(const uint8_t* bits, uint64_t* codeword) const
{
    std::fill_n(codeword, limbs(), 0);
    for (const uint16_t monomial : d_order.monomials) {
        codeword[monomial / 64] |= uint64_t{ *bits++ } << (monomial % 64);
    }
    transform(codeword, codeword);
    if (d_order.reversed) {
        reverse(codeword);
    }
}

void PackedCode::read_reordered(const uint64_t* codeword, uint8_t* bits) const
{
    PackedWord word;
    std::copy_n(codeword, limbs(), word.data());
    if (d_order.reversed) {
        reverse(word.data());
    }
    transform(word.data(), word.data());
    for (const uint16_t monomial : d_order.monomials) {
        *bits++ = word[monomial / 64] >> (monomial % 64) & 1;
    }
}

void PackedCode::encode(const uint8_t* bits, uint64_t* codeword) const
{
    if (!d_order.monomials.empty()) {
        encode_reordered(bits, codeword);
        return;
    }
    const Octet* octet = d_octets.data();
    const Octet* const end = octet + d_octets.size();
    for (int i = 0; i < limbs(); i++) {
        uint64_t limb = 0;
        for (; octet != end && octet->index / 8 == i; octet++) {
            const uint8_t run = gather_octet(bits + octet->first_bit, d_k - octet->first_bit);
            limb |= uint64_t{ octet_tables.deposit[octet->pattern][run] }
                    << (8 * (octet->index % 8));
        }
        codeword[i] = limb;
    }
    transform(codeword, codeword);
    if (d_systematic) {
        // The information positions are closed under subsets, so the transform of their
        // values gives the coefficients there, whatever stood elsewhere.
        for (int i = 0; i < limbs(); i++) {
            codeword[i] &= d_information[i];
        }
        transform(codeword, codeword);
    }
}

void PackedCode::read_message(const uint64_t* codeword, uint8_t* bits) const
{
    if (!d_order.monomials.empty()) {
        read_reordered(codeword, bits);
        return;
    }
    PackedWord coefficients;
    if (!d_systematic) {
        transform(codeword, coefficients.data());
        codeword = coefficients.data();
    }
    const auto* bytes = reinterpret_cast<const uint8_t*>(codeword);
    const int k = d_k;
    for (const Octet octet : d_octets) {
        store_octet(octet_tables.spread[octet.pattern][bytes[octet.index]], bits + octet.first_bit,
                    k - octet.first_bit);
    }
}

bool PackedCode::is_codeword(const uint64_t* word) const
{
    PackedWord coefficients;
    transform(word, coefficients.data());
    uint64_t too_high = 0;
    for (int i = 0; i < limbs(); i++) {
        too_high |= coefficients[i] & ~d_information[i];
    }
    return too_high == 0;
}

void PackedCode::pack(const uint8_t* bits, uint64_t* word) const
{
    const int n = 1 << d_m;
    word[0] = 0;
    auto* bytes = reinterpret_cast<uint8_t*>(word);
    for (int z = 0; z < n; z += 8) {
        bytes[z / 8] = gather_octet(bits + z, n - z);
    }
}

void PackedCode::unpack(const uint64_t* word, uint8_t* bits) const
{
    const int n = 1 << d_m;
    const auto* bytes = reinterpret_cast<const uint8_t*>(word);
    for (int z = 0; z < n; z += 8) {
        store_octet(octet_tables.spread[whole_octet][bytes[z / 8]], bits + z, n - z);
    }
}

} // namespace gr::reedmuller
