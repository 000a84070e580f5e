// SPDX-License-Identifier: GPL-3.0-or-later
//
// Each 16-bit lane takes one coset, and each *step* a further vector of cosets. A position's value
// gets the sign of the coset's first word, and is added into the row that the low bits of its
// column name. The Hadamard transform of those rows is then the correlation with each word of the
// coset. Only the largest is kept, and not its place, so the last stage is done by magnitudes.
#pragma once

#include "kernels/highway/hadamard.h"
#include "kernels/word_search.h"

#include <algorithm>
#include <functional>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::reedmuller::HWY_NAMESPACE {

class FusedCosetScreen final : public CosetScreen
{
    using Shorts = Vector<int16_t>;

public:
    FusedCosetScreen(const std::vector<uint32_t>& columns, int bits, bool by_magnitude)
        : d_n(columns.size()),
          d_step_bits(bits - index_bits - floor_log2(lanes)),
          d_by_magnitude(by_magnitude),
          d_positions(d_n),
          d_lane_signs(d_n, lanes),
          d_turns(d_step_bits + 1, d_n),
          d_rounded(ceil_div(d_n, width<float>), width<float>),
          d_terms(2 * d_n, lanes),
          d_picks(d_n),
          d_scratch(size, lanes),
          d_peaks(size_t{ 1 } << d_step_bits, lanes)
    {
        // In the order in which first_pass() asks for the rows.
        const auto turn_of = [&](int j) { return columns[j] % 8 * 8 + columns[j] / 8 % 8; };
        std::iota(d_positions.begin(), d_positions.end(), 0);
        std::stable_sort(d_positions.begin(), d_positions.end(),
                         [&](int a, int b) { return turn_of(a) < turn_of(b); });
        for (size_t term = 0; term < d_n; term++) {
            const uint32_t column = columns[d_positions[term]];
            d_counts[column % size]++;
            for (int lane = 0; lane < lanes; lane++) {
                const int inverted = parity(column & (lane << index_bits | 1U << bits));
                d_lane_signs[term][lane] = static_cast<int16_t>(1 - 2 * inverted);
            }
            const uint32_t of_step = column % (1U << bits) / (size * lanes);
            for (int zeros = 0; zeros <= d_step_bits; zeros++) {
                d_turns[zeros][term] = parity(of_step & ((2U << zeros) - 1)) * row_bytes;
            }
            d_picks[term] = 2 * term * row_bytes;
        }
    }

    const std::vector<uint32_t>& candidates(const float* frame) override
    {
        write_terms(frame);
        store(d_by_magnitude ? find_peaks<true>() : find_peaks<false>(), d_scratch[0], 0);
        // Rounding moves a correlation by at most n / 2, either way.
        const int peak = *std::max_element(d_scratch[0], d_scratch[1]);
        const auto beaten = static_cast<int16_t>(std::max<int>(peak - d_n - 2, INT16_MIN));
        d_candidates.clear();
        for (int step = 0; step < 1 << d_step_bits; step++) {
            uint64_t near = 0;
            hn::StoreMaskBits(tag<int16_t>, hn::Gt(load(d_peaks[0], step), all(beaten)),
                              reinterpret_cast<uint8_t*>(&near));
            for (; near != 0; near &= near - 1) {
                d_candidates.push_back(step * lanes + trailing_zeros(near));
            }
        }
        return d_candidates;
    }

private:
    static constexpr int lanes = width<int16_t>;
    static constexpr int size = 1 << index_bits;

    //! Rounds the frame so finely that its magnitudes only just add up within 16 bits.
    HWY_INLINE void write_terms(const float* frame)
    {
        auto totals = all(0.0F);
        for (size_t j = 0; j < d_n; j += width<float>) {
            totals = hn::Add(totals, hn::Abs(hn::LoadU(tag<float>, frame + j)));
        }
        const float total = std::max(1.0F, hn::GetLane(hn::SumOfLanes(tag<float>, totals)));
        const auto scale = all(static_cast<float>(INT16_MAX - d_n - 1) / total);
        for (size_t j = 0; j < d_n; j += width<float>) {
            hn::Store(hn::NearestInt(hn::Mul(hn::LoadU(tag<float>, frame + j), scale)),
                      tag<int32_t>, d_rounded[0] + j);
        }
        for (size_t term = 0; term < d_n; term++) {
            const auto value = static_cast<int16_t>(d_rounded[0][d_positions[term]]);
            const Shorts with_signs = hn::Mul(load(d_lane_signs[0], term), all(value));
            store(with_signs, d_terms[0], 2 * term);
            store(hn::Neg(with_signs), d_terms[0], 2 * term + 1);
        }
    }

    //! Fills d_peaks, and returns the largest in each lane.
    template <bool by_magnitude>
    HWY_NOINLINE HWY_FLATTEN Shorts find_peaks()
    {
        const int16_t* terms = d_terms[0];
        int16_t* scratch = d_scratch[0];
        Shorts largest = all<int16_t>(INT16_MIN);
        for (int step = 0; step < 1 << d_step_bits; step++) {
            const uint32_t* pick = d_picks.data();
            const auto row = [&](int index) HWY_ATTR {
                Shorts sum = all<int16_t>(0);
                for (const uint32_t* end = pick + d_counts[index]; pick != end; pick++) {
                    sum = hn::Add(sum, load_at(terms, *pick));
                }
                return sum;
            };
            first_pass<3>(row, index_bits, scratch);
            // After the last step this turns the picks back to the first's.
            const uint32_t* turns = d_turns[trailing_zeros(step + 1)];
            std::transform(d_picks.begin(), d_picks.end(), turns, d_picks.begin(),
                           std::bit_xor<>());

            Shorts peak = all<int16_t>(INT16_MIN);
            for (int start = 0; start < size; start += 8) {
                Shorts x[8];
                REEDMULLER_UNROLL
                for (int i = 0; i < 8; i++) {
                    x[i] = load(scratch, start + i);
                }
                butterflies<3, 1>(x);
                REEDMULLER_UNROLL
                for (int i = 0; i < 8; i += 2) {
                    // The larger of a + b and a - b is a + |b|.
                    const Shorts a = by_magnitude ? hn::Abs(x[i]) : x[i];
                    peak = hn::Max(peak, hn::Add(a, hn::Abs(x[i + 1])));
                }
            }
            store(peak, d_peaks[0], step);
            largest = hn::Max(largest, peak);
        }
        return largest;
    }

    const size_t d_n;
    const int d_step_bits;
    const bool d_by_magnitude;
    //! A *term* is a position in the order of the rows. This has each term's position.
    std::vector<int> d_positions;
    //! The terms of each row.
    std::array<uint32_t, size> d_counts{};
    Rows<int16_t> d_lane_signs;
    //! For each count of trailing zeros, what takes the picks to such a step from the one before.
    Rows<uint32_t> d_turns;
    Rows<int32_t> d_rounded;
    //! Each term's value with the signs of the first step, and then its negative.
    Rows<int16_t> d_terms;
    //! Which of the two each term has in this step, in bytes from the start of d_terms.
    std::vector<uint32_t> d_picks;
    Rows<int16_t> d_scratch;
    Rows<int16_t> d_peaks;
    std::vector<uint32_t> d_candidates;
};

} // namespace gr::reedmuller::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
