// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/volk/volk_kernels.h"

#include "code/bits.h"

#include <volk/volk.h>

#include <array>
#include <cmath>

namespace gr::reedmuller {
namespace {

//! Enough to repay the cost of a call, and few enough that a transform stays in cache.
constexpr int width = 128;

class VolkKernels final : public LaneKernels<float>
{
public:
    explicit VolkKernels(int m)
        : LaneKernels(width),
          d_spectrum(make_rows(1 << m)),
          d_word(make_rows(1 << m)),
          d_spare(make_rows(1 << m)),
          d_values(make_rows(1 << m)),
          d_decision(make_rows(2))
    {
    }

    void multiply(const float* a, const float* b, float* product, int rows) override
    {
        volk_32f_x2_multiply_32f_a(product, a, b, rows * width);
    }

    void
    multiply_add(const float* a, const float* b, const float* c, float* result, int rows) override
    {
        multiply(a, b, d_spare[0], rows);
        volk_32f_x2_add_32f_a(result, d_spare[0], c, rows * width);
    }

    void merge(const float* x, float* into, int rows, Merge how) override
    {
        if (how == Merge::store) {
            std::copy_n(x, rows * width, into);
            return;
        }
        volk_32f_x2_add_32f_a(into, into, x, rows * width);
        if (how == Merge::average) {
            scale_down(into, 1, true, into, rows);
        }
    }

    void project(const float* x, int m, int b, float* projected) override
    {
        for_each_run(m, b, [&](int t, int z, int rows) {
            min_sum(row(x, z), row(x, z ^ b), row(projected, t), rows);
        });
    }

    void vote(const float* x, int m, int b, const float* word, float* votes, Merge how) override
    {
        for_each_run(m, b, [&](int t, int z, int rows) {
            for (const int to : { z, z ^ b }) {
                multiply(row(x, to ^ b), row(word, t), d_values[0], rows);
                merge(d_values[0], row(votes, to), rows, how);
            }
        });
    }

    void vote_min_sum(
        const float* x, int m, int b, const float* cosets, float* votes, Merge how) override
    {
        for_each_run(m, b, [&](int t, int z, int rows) {
            for (const int to : { z, z ^ b }) {
                min_sum(row(x, to ^ b), row(cosets, t), d_values[0], rows);
                merge(d_values[0], row(votes, to), rows, how);
            }
        });
    }

    void decode_projections(
        const float* x, int m, const uint16_t* columns, int count, float* decisions) override
    {
        for (int i = 0; i < count; i++) {
            if (columns[i] == 0) {
                std::fill_n(row(decisions, 2 * i), 2 * width, 0);
                continue;
            }
            project(x, m, columns[i], d_spectrum[0]);
            decide(d_spectrum[0], m - 1, row(decisions, 2 * i));
        }
    }

    void vote_first_order(const float* x,
                          int m,
                          const uint16_t* columns,
                          int count,
                          int /*tree*/,
                          const float* decisions,
                          float* votes,
                          Merge how) override
    {
        for (int i = 0; i < count; i++, how = Merge::add) {
            expand(row(decisions, 2 * i), m - 1, d_word[0]);
            // Column 0 has a word of zeros, so any projection gives its votes.
            vote(x, m, std::max<int>(columns[i], 1), d_word[0], votes, how);
        }
    }

    void decode_first_order(const float* x, int m, float* word) override
    {
        decide(x, m, d_decision[0]);
        expand(d_decision[0], m, word);
    }

private:
    template <typename Float>
    static Float* row(Float* rows, int index)
    {
        return rows + index * width;
    }

    //! Neighbouring cosets have neighbouring members up to b's lowest bit, so share a call.
    template <typename Step>
    static void for_each_run(int m, int b, const Step& step)
    {
        const int run = b & -b;
        for (int t = 0; t < 1 << (m - 1); t += run) {
            step(t, coset_leader(t, b), run);
        }
    }

    void min_sum(const float* a, const float* b, float* result, int rows)
    {
        const int size = rows * width;
        volk_32f_x2_max_32f_a(d_spare[0], a, b, size);
        volk_32f_s32f_multiply_32f_a(d_spare[0], d_spare[0], -1, size);
        volk_32f_x2_min_32f_a(result, a, b, size);
        volk_32f_x2_max_32f_a(result, result, d_spare[0], size);
    }

    //! Returns the transform, which is in scratch memory.
    const float* hadamard(const float* x, int m)
    {
        for (int step = 1 << (m - 1); step > 0; step /= 2) {
            float* to = x == d_spare[0] ? d_spectrum[0] : d_spare[0];
            for (int low = 0; low < 1 << m; low += 2 * step) {
                volk_32f_x2_add_32f_a(row(to, low), row(x, low), row(x, low + step), step * width);
                volk_32f_x2_subtract_32f_a(row(to, low + step), row(x, low), row(x, low + step),
                                           step * width);
            }
            x = to;
        }
        return x;
    }

    void decide(const float* x, int m, float* decision)
    {
        const float* spectrum = hadamard(x, m);
        // VOLK has no lane-wise index of a maximum. Twice the index plus the sign is kept
        // with integer masks, which compilers vectorise.
        std::array<float, width> peak;
        std::array<int32_t, width> found{};
        peak.fill(-1);
        for (int i = 0; i < 1 << m; i++) {
            const float* entries = row(spectrum, i);
            for (int lane = 0; lane < width; lane++) {
                const float size = std::abs(entries[lane]);
                const int32_t better = -static_cast<int32_t>(size > peak[lane]);
                const int32_t entry = 2 * i + static_cast<int32_t>(entries[lane] < 0);
                found[lane] ^= (found[lane] ^ entry) & better;
                peak[lane] = std::max(peak[lane], size);
            }
        }
        for (int lane = 0; lane < width; lane++) {
            decision[lane] = static_cast<float>(found[lane] >> 1);
            decision[width + lane] = static_cast<float>(1 - 2 * (found[lane] & 1));
        }
    }

    void expand(const float* decision, int m, float* word)
    {
        std::copy_n(row(decision, 1), width, word);
        float* flip = d_spare[0];
        for (int bit = 0; bit < m; bit++) {
            for (int lane = 0; lane < width; lane++) {
                flip[lane] =
                    static_cast<float>(1 - 2 * (static_cast<int32_t>(decision[lane]) >> bit & 1));
            }
            for (int t = 0; t < 1 << bit; t++) {
                multiply(row(word, t), flip, row(word, t + (1 << bit)), 1);
            }
        }
    }

    Rows<float> d_spectrum;
    Rows<float> d_word;
    Rows<float> d_spare;
    Rows<float> d_values;
    Rows<float> d_decision;
};

} // namespace

std::unique_ptr<LaneKernels<float>> make_volk_kernels(int m, int /*largest_word*/)
{
    return std::make_unique<VolkKernels>(m);
}

} // namespace gr::reedmuller
