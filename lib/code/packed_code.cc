// SPDX-License-Identifier: GPL-3.0-or-later
//
// A *limb* is 64 neighbouring positions of a word, and an *octet* is eight: one byte of a limb. The
// message bits lie at the positions with at most r ones. Which positions of an octet those are is
// its *pattern*, and depends only on how many ones its higher bits have left to spare.
#include "code/packed_code.h"

#include "common/bits.h"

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

/*!
 * Position z of a codeword is the XOR of the coefficients of the masks that z contains. That takes
 * one step for each bit of z, in which every position with that bit takes the XOR of the one
 * without it. The constants select the positions without.
 */
constexpr uint64_t transformed(uint64_t limb)
{
    limb ^= (limb & 0x5555555555555555) << 1;
    limb ^= (limb & 0x3333333333333333) << 2;
    limb ^= (limb & 0x0F0F0F0F0F0F0F0F) << 4;
    limb ^= (limb & 0x00FF00FF00FF00FF) << 8;
    limb ^= (limb & 0x0000FFFF0000FFFF) << 16;
    return limb ^ limb << 32;
}

//! Up to eight one-per-byte bits as one byte, reading no more than `available`.
inline uint8_t gather_octet(const uint8_t* bits, ptrdiff_t available)
{
    uint64_t bytes = 0;
    if (available >= 8) {
        std::memcpy(&bytes, bits, 8);
    } else {
        for (int i = 0; i < available; i++) {
            bytes |= uint64_t{ bits[i] } << (8 * i);
        }
    }
    // Bit i is at 8 i, and the factor is the sum of 2^(56 - 7 j) for j from 0 to 7. The term with
    // j = i moves it to 56 + i, in the top byte. A lower j moves it off the top and a higher one
    // leaves it below 56. No two terms land on the same bit, so nothing carries.
    return (bytes * 0x0102040810204080) >> 56;
}

inline void store_octet(uint64_t bytes, uint8_t* bits, ptrdiff_t available)
{
    if (available >= 8) {
        std::memcpy(bits, &bytes, 8);
        return;
    }
    for (; available > 0; available--, bytes >>= 8) {
        *bits++ = static_cast<uint8_t>(bytes);
    }
}

//! The steps of the transform that stay within a limb. Only the bits in `mask` are kept.
REEDMULLER_VECTOR_CLONES
void transform_limbs(const uint64_t* from, uint64_t* to, size_t count, uint64_t mask)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = transformed(from[i]) & mask;
    }
}

//! Calls work(first, count, scratch) on as many of the words at a time as the scratch holds.
template <typename Work>
void in_stretches(size_t words, size_t limbs, const Work& work)
{
    std::array<uint64_t, 512> scratch;
    const size_t most = scratch.size() >> floor_log2(limbs);
    for (size_t first = 0; first < words; first += most) {
        work(first, std::min(most, words - first), scratch.data());
    }
}

} // namespace

PackedCode::PackedCode(int m, int r, bool systematic, MessageOrder order)
    : d_m(m),
      d_systematic(systematic),
      d_order(std::move(order)),
      d_information(((1 << m) + 63) / 64),
      d_places(d_order.monomials)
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
    for (int z = 0; d_order.monomials.empty() && z < n; z++) {
        if (popcount(z) <= r) {
            d_places.push_back(z);
        }
    }
}

void PackedCode::transform(const uint64_t* from, uint64_t* to, size_t count) const
{
    const size_t length = limbs();
    const size_t total = count * length;
    const uint64_t mask = d_m < 6 ? (uint64_t{ 1 } << (1 << d_m)) - 1 : ~uint64_t{ 0 };
    if (total < 8) {
        std::transform(from, from + total, to, [=](uint64_t x) { return transformed(x) & mask; });
    } else {
        transform_limbs(from, to, total, mask);
    }
    for (size_t step = 1; step < length; step *= 2) {
        // The steps between limbs. `i` visits the limbs whose number has the bit `step`.
        for (size_t i = step; i < total; i = (i + 1) | step) {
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
            // Inverting a bit of z swaps the halves of each block of 2 * half positions. The mask
            // of the lower halves, plus itself shifted up by `half`, is all ones.
            const uint64_t lower_halves = ~uint64_t{ 0 } / ((uint64_t{ 1 } << half) + 1);
            word[i] = (word[i] & lower_halves) << half | (word[i] >> half & lower_halves);
        }
    }
}

void PackedCode::place_message(const uint8_t* bits, uint64_t* shown, size_t count) const
{
    const size_t length = limbs();
    const size_t k = d_k;
    std::fill_n(shown, count * length, 0);
    if (!d_order.monomials.empty()) {
        for (size_t word = 0; word < count; word++, shown += length) {
            for (const uint16_t place : d_places) {
                shown[place / 64] |= uint64_t{ *bits++ } << (place % 64);
            }
        }
        return;
    }
    const uint8_t* const end = bits + count * k;
    for (const Octet octet : d_octets) {
        const auto& deposit = octet_tables.deposit[octet.pattern];
        auto* to = reinterpret_cast<uint8_t*>(shown) + octet.index;
        for (const uint8_t* from = bits + octet.first_bit; from < end; from += k) {
            *to = deposit[gather_octet(from, end - from)];
            to += length * sizeof(uint64_t);
        }
    }
}

void PackedCode::take_message(const uint64_t* shown, uint8_t* bits, size_t count) const
{
    const size_t length = limbs();
    const size_t k = d_k;
    if (!d_order.monomials.empty()) {
        for (size_t word = 0; word < count; word++, shown += length) {
            for (const uint16_t place : d_places) {
                *bits++ = shown[place / 64] >> (place % 64) & 1;
            }
        }
        return;
    }
    // Each octet writes eight bytes where there is room, and the next one overwrites its excess.
    const uint8_t* const end = bits + count * k;
    const Octet* const octets = d_octets.data();
    const Octet* const octets_end = octets + d_octets.size();
    for (; bits != end; bits += k, shown += length) {
        const auto* bytes = reinterpret_cast<const uint8_t*>(shown);
        const auto write = [&](const auto& room_at) {
            for (const Octet* octet = octets; octet != octets_end; octet++) {
                uint8_t* to = bits + octet->first_bit;
                store_octet(octet_tables.spread[octet->pattern][bytes[octet->index]], to,
                            room_at(to));
            }
        };
        if (end - bits >= static_cast<ptrdiff_t>(k + 8)) {
            write([](const uint8_t* /*to*/) { return 8; });
        } else {
            write([end](const uint8_t* to) { return end - to; });
        }
    }
}

void PackedCode::encode(const uint8_t* bits, uint64_t* codeword, size_t count) const
{
    const size_t length = limbs();
    place_message(bits, codeword, count);
    transform(codeword, codeword, count);
    for (size_t word = 0; d_order.reversed && word < count; word++) {
        reverse(codeword + word * length);
    }
    if (d_systematic) {
        // A position with at most r ones contains only such masks. So the first transform gave the
        // coefficients that put the message there, and the higher ones can be dropped.
        for (size_t i = 0; i < count * length; i++) {
            codeword[i] &= d_information[i & (length - 1)];
        }
        transform(codeword, codeword, count);
    }
}

void PackedCode::show_message(const uint64_t* codeword, uint64_t* shown, size_t count) const
{
    if (!d_systematic && !d_order.reversed) {
        transform(codeword, shown, count);
        return;
    }
    std::copy_n(codeword, count * limbs(), shown);
    if (d_order.reversed) {
        for (size_t word = 0; word < count; word++) {
            reverse(shown + word * limbs());
        }
        transform(shown, shown, count);
    }
}

void PackedCode::read_message(const uint64_t* codeword, uint8_t* bits, size_t count) const
{
    in_stretches(count, limbs(), [&](size_t first, size_t words, uint64_t* shown) {
        show_message(codeword + first * limbs(), shown, words);
        take_message(shown, bits + first * d_k, words);
    });
}

bool PackedCode::has_low_order(const uint64_t* coefficients) const
{
    uint64_t too_high = 0;
    REEDMULLER_DO_NOT_UNROLL
    for (const uint64_t allowed : d_information) {
        too_high |= *coefficients++ & ~allowed;
        // Words are short, and setting up a vector loop would cost more than this one.
        REEDMULLER_OPAQUE(too_high);
    }
    return too_high == 0;
}

bool PackedCode::is_codeword(const uint64_t* word) const
{
    PackedWord coefficients;
    transform(word, coefficients.data(), 1);
    return has_low_order(coefficients.data());
}

void PackedCode::mark_codewords(const uint64_t* words, uint8_t* marks, size_t count) const
{
    const size_t length = limbs();
    in_stretches(count, length, [&](size_t first, size_t some, uint64_t* coefficients) {
        transform(words + first * length, coefficients, some);
        for (size_t i = 0; i < some; i++) {
            marks[first + i] = has_low_order(coefficients + i * length) ? 1 : 0;
        }
    });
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

void PackedCode::unpack(const uint64_t* word, uint8_t* bits, size_t count) const
{
    const ptrdiff_t n = 1 << d_m;
    const auto& spread = octet_tables.spread[whole_octet];
    const auto* bytes = reinterpret_cast<const uint8_t*>(word);
    if (n >= 64) {
        REEDMULLER_UNROLL_BY_EIGHT
        for (size_t i = 0; i < count * n / 8; i++) {
            store_octet(spread[bytes[i]], bits + 8 * i, 8);
        }
        return;
    }
    for (; count > 0; count--, bytes += sizeof(uint64_t), bits += n) {
        for (ptrdiff_t z = 0; z < n; z += 8) {
            store_octet(spread[bytes[z / 8]], bits + z, n - z);
        }
    }
}

} // namespace gr::reedmuller
