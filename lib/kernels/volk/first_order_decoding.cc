// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/volk/first_order_decoding.h"

#include "kernels/volk/volk_rows.h"

#include <array>
#include <cmath>
#include <cstring>

namespace gr::reedmuller {
namespace {

using namespace volk_rows;

//! A *rank* is a positive float that names a pair of entries, and is larger for an earlier pair.
//! The bits of pair j's are this minus j. None is subnormal, which some CPUs would take for 0.
constexpr int32_t first_rank = 0x00800FFF;
//! The bits of 1.0.
constexpr uint32_t float_one = 0x3F800000;

} // namespace

VolkFirstOrder::VolkFirstOrder(int m)
    : d_buffers{ Rows<float>(1 << m, width), Rows<float>(1 << m, width) },
      d_sign_masks(2, width),
      d_ranks(1 << (m - 1), width)
{
    std::fill_n(d_sign_masks[0], width, INT32_MAX);
    std::fill_n(d_sign_masks[1], width, INT32_MIN);
    for (int pair = 0; pair < 1 << (m - 1); pair++) {
        std::fill_n(d_ranks[pair], width, first_rank - pair);
    }
}

const float* VolkFirstOrder::hadamard(const float* x, int m, int lowest)
{
    for (int step = 1 << (m - 1); step >= 1 << lowest; step /= 2) {
        float* to = buffer_other_than(x);
        for (int low = 0; low < 1 << m; low += 2 * step) {
            add(row(x, low), row(x, low + step), row(to, low), step);
            subtract(row(x, low), row(x, low + step), row(to, low + step), step);
        }
        x = to;
    }
    return x;
}

void VolkFirstOrder::decide(const float* x, int m, float* decision)
{
    // The last stage would make a + b and a - b of each pair. The larger has the size |a| + |b|.
    const int pairs = 1 << (m - 1);
    const float* entries = hadamard(x, m, 1);
    float* sizes = buffer_other_than(entries);
    float* spare = row(sizes, pairs);
    for (int pair = 0; pair < pairs; pair++) {
        // VOLK has no magnitude. Clearing the sign bit gives |a|, and setting it gives -|b|.
        keep_bits(row(entries, 2 * pair), d_sign_masks[0], row(sizes, pair), 1);
        set_bits(row(entries, 2 * pair + 1), d_sign_masks[1], row(spare, pair), 1);
    }
    subtract(sizes, spare, sizes, pairs);

    // VOLK has no index of a maximum across rows. Less the peak, a size is +0 or negative, and with
    // its rank's bits set it is that rank or still negative. The largest then names the pair.
    const float* peak = largest(sizes, pairs, spare);
    for (int pair = 0; pair < pairs; pair++) {
        subtract(row(sizes, pair), peak, row(sizes, pair), 1);
    }
    set_bits(sizes, d_ranks[0], sizes, pairs);
    std::array<int32_t, width> index;
    std::memcpy(index.data(), largest(sizes, pairs, sizes), sizeof index);

    std::array<float, width> a;
    std::array<float, width> b;
    for (int32_t& rank : index) {
        rank = 2 * ((first_rank - rank) & (pairs - 1));
    }
    for (size_t lane = 0; lane < width; lane++) {
        const float* pair = row(entries, index[lane]) + lane;
        a[lane] = pair[0];
        b[lane] = pair[width];
    }
    for (int lane = 0; lane < width; lane++) {
        const float sum = a[lane] + b[lane];
        const float difference = a[lane] - b[lane];
        // Whole numbers in place of branches, so that compilers vectorise it.
        const auto odd = static_cast<int32_t>(std::abs(difference) > std::abs(sum));
        const int32_t negative =
            (odd & static_cast<int32_t>(difference < 0)) | (~odd & static_cast<int32_t>(sum < 0));
        decision[lane] = static_cast<float>(index[lane] + odd);
        decision[width + lane] = static_cast<float>(1 - 2 * negative);
    }
}

void VolkFirstOrder::write_word(const float* decision, int m, float sign, float* word)
{
    std::array<uint32_t, width> index;
    for (int lane = 0; lane < width; lane++) {
        index[lane] = static_cast<int32_t>(decision[lane]);
    }
    scale(row(decision, 1), sign, word, 1);
    float* flip = d_buffers[1][0];
    for (int bit = 0; bit < m; bit++) {
        for (int lane = 0; lane < width; lane++) {
            // The index's bit becomes the sign of 1.0.
            const uint32_t symbol = float_one | (index[lane] >> bit << 31);
            std::memcpy(flip + lane, &symbol, sizeof symbol);
        }
        for (int t = 0; t < 1 << bit; t++) {
            multiply(row(word, t), flip, row(word, t + (1 << bit)), 1);
        }
    }
}

float* VolkFirstOrder::buffer_other_than(const float* x) const
{
    return d_buffers[x == input() ? 1 : 0][0];
}

const float* VolkFirstOrder::largest(const float* x, int count, float* spare)
{
    for (; count > 1; count /= 2, x = spare) {
        larger(x, row(x, count / 2), spare, count / 2);
    }
    return x;
}

} // namespace gr::reedmuller
