// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/layered_code.h"
#include "code/packed_code.h"
#include "common/bits.h"
#include "common/refuse.h"

#include <gnuradio/reedmuller/code.h>

#include <algorithm>
#include <functional>

namespace gr::reedmuller {
namespace {

void require_bits(const uint8_t* bits, size_t count)
{
    uint8_t all = 0;
    for (size_t i = 0; i < count; i++) {
        all |= bits[i];
    }
    if (all > 1) {
        const uint8_t* bad = std::find_if(bits, bits + count, [](int x) { return x > 1; });
        refuse("bits must be 0 or 1, one per byte, but item ", bad - bits, " is ", int{ *bad },
               "; unpack packed bytes first");
    }
}

size_t whole_frames(size_t length, size_t frame, const char* symbol, const Code& code)
{
    if (length % frame != 0) {
        refuse("the length ", length, " is no multiple of ", symbol, " = ", frame, " for ",
               code.name(), "; add ", frame - length % frame, " or remove ", length % frame);
    }
    return length / frame;
}

} // namespace

Code::Code(int m, int r, bool systematic, const std::string& order)
    : d_m(m), d_r(r), d_systematic(systematic), d_order(order)
{
    if (r > m && m >= 0) {
        refuse("the order r = ", r, " exceeds m = ", m,
               "; codes here are RM(m, r) with length 2^m, "
               "while much of the literature writes RM(r, m): try m = ",
               r, ", r = ", m);
    }
    require_range("m", m, 1, max_m);
    require_range("r", r, 0, m);
    d_n = 1 << m;
    d_distance = 1 << (m - r);
    for (int mask = 0; mask < n(); mask++) {
        d_k += static_cast<int>(popcount(mask) <= r);
    }
    d_packed = std::make_shared<PackedCode>(m, r, systematic, message_order(order, m, r));
    if (systematic && order != "paper") {
        refuse(order, " has no systematic Reed-Muller code; leave out systematic or the order");
    }
}

Code::Code(const CodeLayer& layer) : d_layered(std::make_shared<LayeredCode>(layer))
{
    d_n = d_layered->n();
    d_k = d_layered->k();
    d_distance = d_layered->d();
    d_systematic = layer.systematic;
}

const CodeLayer* Code::layer() const { return d_layered ? &d_layered->layer() : nullptr; }

void Code::refuse_layered() const
{
    refuse(name(), " is a layered code, with no m or r; the packet link and the hardware models "
                   "take only a plain RM(m, r)");
}

std::string Code::name() const
{
    if (d_layered) {
        return layer()->name + " (" + std::to_string(d_n) + "," + std::to_string(d_k) + ")";
    }
    return "RM(" + std::to_string(d_m) + "," + std::to_string(d_r) + ")";
}

std::string Code::full_name() const
{
    return (d_systematic && !d_layered ? "systematic " : "") + name() +
           (d_order == "paper" ? "" : " in " + d_order + " order");
}

void Code::encode(const uint8_t* bits, size_t frames, uint8_t* codewords) const
{
    require_bits(bits, frames * d_k);
    if (d_layered) {
        for (size_t frame = 0; frame < frames; frame++) {
            d_layered->encode(bits + frame * d_k, codewords + frame * d_n);
        }
        return;
    }
    PackedWord words;
    const size_t most = words.size() / d_packed->limbs();
    for (size_t first = 0; first < frames; first += most) {
        const size_t count = std::min(most, frames - first);
        d_packed->encode(bits + first * d_k, words.data(), count);
        d_packed->unpack(words.data(), codewords + first * n(), count);
    }
}

std::vector<uint8_t> Code::encode(const std::vector<uint8_t>& bits) const
{
    const size_t frames = frames_in_messages(bits.size());
    std::vector<uint8_t> codewords(frames * n());
    encode(bits.data(), frames, codewords.data());
    return codewords;
}

bool Code::is_codeword(const uint8_t* word) const
{
    require_bits(word, n());
    if (d_layered) {
        return d_layered->read_message(word, std::vector<uint8_t>(d_k).data());
    }
    PackedWord packed_word;
    d_packed->pack(word, packed_word.data());
    return d_packed->is_codeword(packed_word.data());
}

std::vector<uint8_t> Code::generator() const
{
    const size_t rows = d_k;
    std::vector<uint8_t> identity(rows * rows);
    for (size_t row = 0; row < rows; row++) {
        identity[row * rows + row] = 1;
    }
    std::vector<uint8_t> matrix = encode(identity);
    const std::vector<uint8_t> scrambling = encode(std::vector<uint8_t>(rows));
    for (auto row = matrix.begin(); row != matrix.end(); row += d_n) {
        std::transform(row, row + d_n, scrambling.begin(), row, std::bit_xor<>());
    }
    return matrix;
}

size_t Code::frames_in_messages(size_t length) const
{
    return whole_frames(length, d_k, "k", *this);
}

size_t Code::frames_in_codewords(size_t length) const
{
    return whole_frames(length, n(), "n", *this);
}

bool Code::operator==(const Code& other) const
{
    if (d_layered || other.d_layered) {
        return d_layered && other.d_layered && *layer() == *other.layer();
    }
    return d_m == other.d_m && d_r == other.d_r && d_systematic == other.d_systematic &&
           d_order == other.d_order;
}

} // namespace gr::reedmuller
